// What symcone-server can be asked to do. Each command returns its exit code, or throws Error.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "symcone/number.hpp"

namespace symcone::server {

/// The flags of `symcone serve`. A 0 stands for a default that depends on the backend.
struct Settings {
  std::string listen = "127.0.0.1";
  int port = 8642;
  std::string url;
  std::filesystem::path data;
  std::string backend = "local";
  std::string notify;
  std::string add_user;
  std::string remove_user;

  Index jobs = 0;
  Index threads = 0;
  Index ranks = 1;
  Index memory_limit = 0;
  double time_limit = 24 * 3600;

  Index max_upload = Index{256} << 20;
  Index max_unpacked = Index{2} << 30;
  Index max_queue = 1000;
  Index max_rate = 600;
  Index quota = Index{10} << 30;
  double keep_days = 30;
};

/// The flags of `symcone submit`. A text is empty where it was not given.
struct Submission {
  std::string server;
  std::string problem;
  std::string fetch;
  std::string solution;
  std::string json;
  std::string initial;
  std::multimap<std::string, std::string> parameters;  ///< by their names in the API
  bool detach = false;
  bool quiet = false;
};

/// Parses the command line of `serve` or `submit`, and runs it.
int run_user_command(int argc, char** argv);

int serve(Settings settings);
int submit(const Submission& submission);

/// Runs the job whose folder is the working directory, and leaves its outcome there.
int work();

/// The first step of work(), in the limited process: reads the upload and describes its blocks.
int inspect();

}  // namespace symcone::server
