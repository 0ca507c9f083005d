// SQLite, one statement at a time.
#pragma once

#include <filesystem>
#include <memory>
#include <mutex>
#include <string>
#include <variant>
#include <vector>

#include "symcone/number.hpp"

struct sqlite3;

namespace symcone::server {

class Database {
 public:
  using Value = std::variant<Index, double, std::string>;
  using Row = std::vector<std::string>;  ///< NULL is empty

  /// Runs `schema` on a new file. Throws Error if an old one has another version.
  Database(const std::filesystem::path& path, int version, const char* schema);

  /// Runs one statement, with `values` for its question marks.
  std::vector<Row> run(const std::string& statement, const std::vector<Value>& values = {});

 private:
  void check(int code) const;

  std::filesystem::path path_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
  std::mutex mutex_;
};

}  // namespace symcone::server
