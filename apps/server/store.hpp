// The data folder: a database of users and jobs, and a folder for each job.
// Any thread may call any function. Each change is on the disk when its function returns.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "task.hpp"

namespace symcone::server {

class Database;

/// A job's name is this many random bytes, in hexadecimal.
constexpr int id_bytes = 8;
bool is_job_id(std::string_view text);

struct Job {
  std::string id;
  std::string owner;
  std::string key;  ///< the client's name for the submission, if it gave one
  std::string name;
  std::string options;          ///< a JSON object of what the client asked for
  std::string solution_format;  ///< json, sol or mat
  std::string state;            ///< queued, running, done, failed or cancelled
  Index starts = 0;
  Index bytes = 0;
  Index ahead = 0;  ///< queued jobs before it, of any user
  double submitted = 0;
  double ended = 0;  ///< 0 until then
  Outcome outcome;
};

struct Usage {
  Index unfinished = 0;
  Index bytes = 0;
};

class Store {
 public:
  /// Creates what is missing. Throws Error for a database of another version.
  explicit Store(const fs::path& data);
  ~Store();

  [[nodiscard]] fs::path folder(const std::string& id) const { return jobs_ / id; }

  /// Returns the user's new token. Only its hash is kept.
  std::string add_user(const std::string& name);
  void remove_user(const std::string& name);
  /// Stays true when the last user is removed, so that this never opens the server to all.
  bool has_users();
  std::optional<std::string> user_of(const std::string& token);

  void add(const Job& job);
  std::optional<Job> find(const std::string& owner, const std::string& id);
  std::optional<Job> find_by_key(const std::string& owner, const std::string& key);
  /// The newest first, from the one after the job `before` if that is not empty.
  std::vector<Job> list(const std::string& owner, const std::string& before, Index most);
  /// The oldest first.
  std::vector<Job> in_state(const std::string& state, Index most);
  Index count(const std::string& state);
  Usage usage(const std::string& owner);

  /// These two change a job only if it is still in the state that `job` has, and say whether.
  bool move(const Job& job, const std::string& state, Index starts);
  bool end(const Job& job, const Outcome& outcome);

  std::optional<Job> next_unannounced();
  void mark_announced(const Job& job);

  void remove(const Job& job);
  void remove_ended_before(double time);
  /// Folders of uploads and removals that a crash cut short. No upload may be under way.
  void remove_strays();

 private:
  template <class... Values>
  std::vector<Job> select(const std::string& condition, const Values&... values);

  fs::path jobs_;
  std::unique_ptr<Database> database_;
};

}  // namespace symcone::server
