#include "database.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include "io/output.hpp"

namespace symcone::server {
namespace {

// How long to wait for another process, such as `symcone serve --add-user`.
constexpr int busy_milliseconds = 30'000;

struct Binder {
  sqlite3_stmt* statement;
  int place;

  int operator()(Index value) const { return sqlite3_bind_int64(statement, place, value); }
  int operator()(double value) const { return sqlite3_bind_double(statement, place, value); }
  int operator()(const std::string& text) const {
    return sqlite3_bind_text(statement, place, text.data(), static_cast<int>(text.size()), nullptr);
  }
};

}  // namespace

Database::Database(const std::filesystem::path& path, int version, const char* schema)
    : path_(path), connection_(nullptr, sqlite3_close) {
  sqlite3* opened = nullptr;
  const int code = sqlite3_open(path.c_str(), &opened);
  connection_.reset(opened);
  check(code);
  sqlite3_busy_timeout(opened, busy_milliseconds);
  // A write-ahead log would not work on the network file system that a cluster shares.
  run("PRAGMA journal_mode = TRUNCATE");
  run("PRAGMA synchronous = FULL");
  run("BEGIN IMMEDIATE");
  const int found = std::stoi(run("PRAGMA user_version")[0][0]);
  if (found == 0) {
    check(sqlite3_exec(opened, schema, nullptr, nullptr, nullptr));
    run(fmt::format("PRAGMA user_version = {}", version));
  } else if (found != version) {
    throw Error(fmt::format("{}: found schema version {}, expected {}; use a later symcone",
                            path.string(), found, version));
  }
  run("COMMIT");
}

std::vector<Database::Row> Database::run(const std::string& statement,
                                         const std::vector<Value>& values) {
  const std::lock_guard lock(mutex_);
  sqlite3_stmt* prepared = nullptr;
  check(sqlite3_prepare_v2(connection_.get(), statement.c_str(), -1, &prepared, nullptr));
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> owner(prepared, sqlite3_finalize);
  int place = 0;
  for (const Value& value : values) check(std::visit(Binder{prepared, ++place}, value));
  std::vector<Row> rows;
  int code = 0;
  while ((code = sqlite3_step(prepared)) == SQLITE_ROW) {
    Row& row = rows.emplace_back();
    for (int column = 0; column < sqlite3_column_count(prepared); ++column) {
      const unsigned char* const text = sqlite3_column_text(prepared, column);
      row.emplace_back(text == nullptr ? "" : reinterpret_cast<const char*>(text));
    }
  }
  check(code);
  return rows;
}

void Database::check(int code) const {
  if (code == SQLITE_OK || code == SQLITE_DONE) return;
  const std::string message =
      fmt::format("{}: {}", path_.string(), sqlite3_errmsg(connection_.get()));
  if (code == SQLITE_FULL) throw io::DiskFull(message);
  throw Error(message);
}

}  // namespace symcone::server
