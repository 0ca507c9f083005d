#include "log.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "common/process.hpp"

namespace symcone::app {
namespace {

// The silence after which a user starts to wonder, and a rate that the eye can follow.
constexpr std::chrono::seconds patience{2};
constexpr std::chrono::milliseconds redraw_interval{200};
constexpr const char* clear_line = "\r\x1b[K";

}  // namespace

Log::Log(std::FILE* stream)
    : stream_(stream),
      terminal_(stream != nullptr && isatty(fileno(stream)) != 0),
      next_progress_(Clock::now() + patience) {}

void Log::iteration(const Iteration& iteration) {
  constexpr std::string_view warning = "Warning: ";
  std::string text;
  for (const std::string& note : iteration.notes) {
    if (note.starts_with(warning)) {
      erase_progress();
      print(fmt::format("symcone: warning: {}\n", note.substr(warning.size())), stderr);
    } else {
      text += note + '\n';
    }
  }
  if (stream_ == nullptr) return;
  if (!has_heading_) {
    text += fmt::format("\n{:>4} {:>15} {:>15} {:>8} {:>8} {:>8} {:>9} {:>6}\n", "iter", "primal",
                        "dual", "p.infeas", "d.infeas", "gap", "steps", "time");
    has_heading_ = true;
  }
  put(text + fmt::format("{:4} {:15.8e} {:15.8e} {:8.1e} {:8.1e} {:8.1e} {:4.2f} {:4.2f} {:6.2f}\n",
                         iteration.number, iteration.primal_objective, iteration.dual_objective,
                         iteration.primal_infeasibility, iteration.dual_infeasibility,
                         iteration.gap, iteration.primal_step, iteration.dual_step,
                         iteration.seconds));
}

void Log::progress(const Progress& progress) {
  if (!terminal_ || Clock::now() < next_progress_) return;
  print(fmt::format("{}     {}: {:.0f}%", clear_line, progress.phase, 100 * progress.fraction),
        stream_);
  shows_progress_ = true;
  next_progress_ = Clock::now() + redraw_interval;
}

void Log::put(const std::string& text) {
  erase_progress();
  print(text, stream_);
  next_progress_ = Clock::now() + patience;
}

void Log::erase_progress() {
  if (shows_progress_) print(clear_line, stream_);
  shows_progress_ = false;
}

}  // namespace symcone::app
