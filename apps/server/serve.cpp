// `symcone serve`: the threads that answer, dispatch, announce and tidy, from start to stop.
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <condition_variable>
#include <csignal>
#include <utility>

#include "api.hpp"
#include "base/system.hpp"
#include "common/process.hpp"
#include "dispatcher.hpp"
#include "views.hpp"

namespace symcone::server {
namespace {

// Each connection takes a thread for as long as it lasts, and uploads can be slow.
constexpr std::size_t http_threads = 64;
constexpr time_t silence_seconds = 30;
constexpr double announce_seconds = 0.5;

fs::path default_data_folder() {
  const char* const data = std::getenv("XDG_DATA_HOME");
  if (data != nullptr && *data != '\0') return fs::path(data) / "symcone";
  const char* const home = std::getenv("HOME");
  if (home == nullptr) throw Error("there is no HOME; name a folder with --data");
  return fs::path(home) / ".local/share/symcone";
}

void choose_defaults(Settings& settings) {
  const bool local = settings.backend == "local";
  if (!local && settings.backend != "slurm") throw Error("--backend: expected local or slurm");
  if (settings.ranks > 1 && (local || !fs::exists(app::sibling_program("symcone-mpi")))) {
    throw Error("--ranks needs --backend slurm, and symcone-mpi beside this program");
  }
  settings.data = fs::absolute(settings.data.empty() ? default_data_folder() : settings.data);
  const Index memory = static_cast<Index>(process_memory_limit()) / 4 * 3;
  // With two, a short job gets past a long one.
  if (settings.jobs == 0) settings.jobs = local ? 2 : 100;
  if (settings.threads == 0) {
    settings.threads = local ? std::max<Index>(usable_cores() / settings.jobs, 1) : 1;
  }
  if (settings.memory_limit == 0) {
    settings.memory_limit = local ? memory / settings.jobs : Index{4} << 30;
  }
}

/// A user's name is an argument of the --notify program, so it must not look like a flag.
void require_user_name(const std::string& name) {
  const auto allowed = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("._@+-").find(c) != std::string_view::npos;
  };
  if (name.starts_with('-') || !std::ranges::all_of(name, allowed)) {
    throw Error("--add-user: expected letters, digits and ._@+-, with no - in front");
  }
}

/// Calls `step` on a thread until that is destroyed. A lasting failure is reported once.
std::jthread repeat(double seconds, std::function<void()> step) {
  return std::jthread([seconds, step = std::move(step)](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any sleeper;
    std::string last_failure;
    while (!stop.stop_requested()) {
      try {
        step();
        last_failure.clear();
      } catch (const std::exception& error) {
        if (std::exchange(last_failure, error.what()) != error.what()) report(error.what());
      }
      sleeper.wait_for(lock, stop, std::chrono::duration<double>(seconds), [] { return false; });
    }
  });
}

/// A crash between the program and the record repeats an announcement, and never drops one.
void announce(const Settings& settings, Store& store) {
  while (const std::optional<Job> job = store.next_unannounced()) {
    const std::string& result = job->state == "done" ? job->outcome.status : job->state;
    try {
      if (!settings.notify.empty()) {
        output_of({settings.notify, job->owner, job->id, result}, job_json(*job, store));
      }
    } catch (const Error& error) {
      report(fmt::format("job {}: {}", job->id, error.what()));
    }
    store.mark_announced(*job);
  }
}

/// Returns the port.
int bind(httplib::Server& http, const Settings& settings) {
  const auto listener = std::make_shared<int>(-1);
  // httplib's own choice, SO_REUSEPORT, would let two servers share a port unnoticed.
  http.set_socket_options([listener](int socket) {
    const int yes = 1;
    setsockopt(*listener = socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  const int port = settings.port == 0 ? http.bind_to_any_port(settings.listen)
                   : http.bind_to_port(settings.listen, settings.port) ? settings.port
                                                                       : -1;
  if (port < 0) {
    throw Error(fmt::format("cannot listen on port {} of {}; try another --port", settings.port,
                            settings.listen));
  }
  // httplib's backlog of five would turn a burst of clients away.
  ::listen(*listener, SOMAXCONN);
  return port;
}

void run(const Settings& settings, Store& store, Backend& backend) {
  Api api(settings, store);
  httplib::Server http;
  http.new_task_queue = [] { return new httplib::ThreadPool(http_threads); };
  http.set_read_timeout(silence_seconds);
  http.set_write_timeout(silence_seconds);
  api.attach(http);
  const int port = bind(http, settings);

  sigset_t stops;
  sigemptyset(&stops);
  for (const int signal : {SIGINT, SIGTERM}) sigaddset(&stops, signal);
  pthread_sigmask(SIG_BLOCK, &stops, nullptr);
  Dispatcher dispatcher(settings, store, backend);
  std::jthread dispatching = repeat(backend.poll_seconds(), [&] { dispatcher.step(); });
  const std::jthread tidying = repeat(announce_seconds, [&] {
    announce(settings, store);
    store.remove_ended_before(now() - settings.keep_days * 24 * 3600);
  });
  std::atomic<bool> listening = true;
  const std::jthread answering([&] {
    if (!http.listen_after_bind()) kill(getpid(), SIGTERM);
    listening = false;
  });
  // Until then, stop() would do nothing.
  while (listening && !http.is_running()) std::this_thread::yield();
  app::print(fmt::format("Listening on http://{}:{}\nJobs are kept in {}\n",
                         url_host(settings.listen), port, settings.data.string()));

  int signal = 0;
  sigwait(&stops, &signal);
  // A second signal ends the server at once, which loses nothing.
  pthread_sigmask(SIG_UNBLOCK, &stops, nullptr);
  http.stop();
  dispatching = {};
  if (backend.stops_with_server()) dispatcher.pause_all();
}

}  // namespace

int serve(Settings settings) {
  choose_defaults(settings);
  require_user_name(settings.add_user);
  umask(S_IRWXG | S_IRWXO);
  Store store(settings.data);
  if (!settings.add_user.empty()) {
    app::print(store.add_user(settings.add_user) + '\n');
  } else if (!settings.remove_user.empty()) {
    store.remove_user(settings.remove_user);
  } else {
    // Children do not inherit this kind of lock, so it ends with the server.
    const Descriptor lock(settings.data / "lock", O_RDWR | O_CREAT);
    if (lockf(lock.get(), F_TLOCK, 0) != 0) {
      throw Error(fmt::format("another server is using {}", settings.data.string()));
    }
    store.remove_strays();
    run(settings, store, *(settings.backend == "local" ? local_backend() : slurm_backend()));
  }
  return 0;
}

}  // namespace symcone::server
