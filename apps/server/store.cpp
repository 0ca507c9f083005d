#include "store.hpp"

#include <fmt/format.h>

#include "common/process.hpp"
#include "database.hpp"

namespace symcone::server {
namespace {

constexpr int schema_version = 1;
constexpr const char* schema = R"(
  CREATE TABLE users (name TEXT PRIMARY KEY, token_hash TEXT UNIQUE);
  CREATE TABLE jobs (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    owner TEXT NOT NULL,
    key TEXT,
    name TEXT NOT NULL,
    options TEXT NOT NULL,
    solution_format TEXT NOT NULL,
    state TEXT NOT NULL DEFAULT 'queued',
    starts INTEGER NOT NULL DEFAULT 0,
    bytes INTEGER NOT NULL,
    submitted REAL NOT NULL,
    ended REAL NOT NULL DEFAULT 0,
    exit_code INTEGER NOT NULL DEFAULT 0,
    status TEXT NOT NULL DEFAULT '',
    message TEXT NOT NULL DEFAULT '',
    announced INTEGER NOT NULL DEFAULT 0,
    UNIQUE (owner, key));
  CREATE INDEX jobs_by_state ON jobs (state, number);
  CREATE INDEX jobs_to_announce ON jobs (announced, ended);
)";

// Too many to guess or to search, so a plain hash protects a token as well as a slow one.
constexpr int token_bytes = 32;

template <class T>
std::optional<T> first_of(std::vector<T> found) {
  if (found.empty()) return std::nullopt;
  return std::move(found.front());
}

Index bytes_in(const fs::path& folder) {
  Index total = 0;
  std::error_code gone;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, gone)) {
    const std::uintmax_t size = entry.file_size(gone);
    if (!gone) total += static_cast<Index>(size);
  }
  return total;
}

}  // namespace

bool is_job_id(std::string_view text) {
  return text.size() == std::size_t{2} * id_bytes &&
         text.find_first_not_of("0123456789abcdef") == text.npos;
}

Store::Store(const fs::path& data) : jobs_(data / "jobs") {
  std::error_code error;
  fs::create_directories(jobs_, error);
  if (error) throw Error(fmt::format("cannot make {}: {}", jobs_.string(), error.message()));
  database_ = std::make_unique<Database>(data / "symcone.db", schema_version, schema);
}

Store::~Store() = default;

std::string Store::add_user(const std::string& name) {
  std::string token = random_hex(token_bytes);
  database_->run("REPLACE INTO users VALUES (?, ?)", {name, sha256_hex(token)});
  return token;
}

void Store::remove_user(const std::string& name) {
  if (database_->run("UPDATE users SET token_hash = NULL WHERE name = ? RETURNING 1", {name})
          .empty()) {
    throw Error(fmt::format("there is no user '{}'", name));
  }
}

bool Store::has_users() { return !database_->run("SELECT 1 FROM users LIMIT 1").empty(); }

std::optional<std::string> Store::user_of(const std::string& token) {
  const auto rows =
      database_->run("SELECT name FROM users WHERE token_hash = ?", {sha256_hex(token)});
  return rows.empty() ? std::nullopt : first_of(rows[0]);
}

template <class... Values>
std::vector<Job> Store::select(const std::string& condition, const Values&... values) {
  const std::string query = R"(
      SELECT id, owner, key, name, options, solution_format, state, starts, bytes,
        IIF(state = 'queued', (SELECT COUNT(*) FROM jobs AS other
                               WHERE other.state = 'queued' AND other.number < jobs.number), 0),
        submitted, ended, exit_code, status, message
      FROM jobs WHERE )";
  std::vector<Job> jobs;
  for (const Database::Row& row : database_->run(query + condition, {values...})) {
    jobs.push_back({row[0], row[1], row[2], row[3], row[4], row[5], row[6], std::stoll(row[7]),
                    std::stoll(row[8]), std::stoll(row[9]), std::stod(row[10]), std::stod(row[11]),
                    Outcome{std::stoi(row[12]), row[13], row[14]}});
  }
  return jobs;
}

void Store::add(const Job& job) {
  sync_folder(jobs_);
  database_->run(
      R"(INSERT INTO jobs (id, owner, key, name, options, solution_format, bytes,
                                      submitted) VALUES (?, ?, NULLIF(?, ''), ?, ?, ?, ?, ?))",
      {job.id, job.owner, job.key, job.name, job.options, job.solution_format, job.bytes, now()});
}

std::optional<Job> Store::find(const std::string& owner, const std::string& id) {
  return first_of(select("owner = ? AND id = ?", owner, id));
}

std::optional<Job> Store::find_by_key(const std::string& owner, const std::string& key) {
  return first_of(select("owner = ? AND key = ?", owner, key));
}

std::vector<Job> Store::list(const std::string& owner, const std::string& before, Index most) {
  return select(R"(owner = ?1 AND (?2 = '' OR
                     number < (SELECT number FROM jobs WHERE owner = ?1 AND id = ?2))
                   ORDER BY number DESC LIMIT ?3)",
                owner, before, most);
}

std::vector<Job> Store::in_state(const std::string& state, Index most) {
  return select("state = ? ORDER BY number LIMIT ?", state, most);
}

Index Store::count(const std::string& state) {
  return std::stoll(database_->run("SELECT COUNT(*) FROM jobs WHERE state = ?", {state})[0][0]);
}

Usage Store::usage(const std::string& owner) {
  const auto rows = database_->run(
      "SELECT IFNULL(SUM(ended = 0), 0), IFNULL(SUM(bytes), 0) FROM jobs WHERE owner = ?", {owner});
  return {std::stoll(rows[0][0]), std::stoll(rows[0][1])};
}

bool Store::move(const Job& job, const std::string& state, Index starts) {
  return !database_
              ->run("UPDATE jobs SET state = ?, starts = ? WHERE id = ? AND state = ? RETURNING 1",
                    {state, starts, job.id, job.state})
              .empty();
}

bool Store::end(const Job& job, const Outcome& outcome) {
  const std::string state = outcome.exit_code == app::exit_error         ? "failed"
                            : outcome.exit_code == app::exit_interrupted ? "cancelled"
                                                                         : "done";
  const auto changed = database_->run(
      R"(UPDATE jobs SET state = ?, ended = ?, exit_code = ?, status = ?, message = ?, bytes = ?
         WHERE id = ? AND state = ? RETURNING 1)",
      {state, now(), Index{outcome.exit_code}, outcome.status, outcome.message,
       bytes_in(folder(job.id)), job.id, job.state});
  return !changed.empty();
}

std::optional<Job> Store::next_unannounced() {
  return first_of(select("announced = 0 AND ended > 0 ORDER BY ended LIMIT 1"));
}

void Store::mark_announced(const Job& job) {
  database_->run("UPDATE jobs SET announced = 1 WHERE id = ?", {job.id});
}

void Store::remove(const Job& job) {
  database_->run("DELETE FROM jobs WHERE id = ?", {job.id});
  std::error_code left_as_a_stray;
  fs::remove_all(folder(job.id), left_as_a_stray);
}

void Store::remove_ended_before(double time) {
  for (const Job& job : select("announced = 1 AND ended < ?", time)) remove(job);
}

void Store::remove_strays() {
  for (const fs::directory_entry& entry : fs::directory_iterator(jobs_)) {
    const std::string id = entry.path().filename();
    if (is_job_id(id) && select("id = ?", id).empty()) fs::remove_all(entry);
  }
}

}  // namespace symcone::server
