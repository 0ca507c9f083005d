// What every program here does about signals, standard streams, errors and exit codes.
#pragma once

#include <cstdio>
#include <filesystem>
#include <string_view>

#include "symcone/io.hpp"

namespace symcone::app {

constexpr int exit_answered = 0;
constexpr int exit_unanswered = 1;
constexpr int exit_error = 2;
constexpr int exit_interrupted = 130;

int exit_code(Status status);

/// Exits with the code that `body` returns. An exception, or output that could not be written,
/// becomes one message on standard error and exit_error.
[[noreturn]] void run(int (*body)(int, char**), int argc, char** argv);

/// Writes at once. A failure is kept for the end of run(), so that files can be saved first.
void print(std::string_view text, std::FILE* stream = stdout);

/// Whether a write to standard output has failed.
bool output_lost();

/// Reads a problem and prints the reader's warnings on standard error.
ProblemFile read_and_warn(const std::filesystem::path& path);

/// Throws Error if writing `output` would replace `other`. Either may be empty.
void require_distinct(const std::filesystem::path& output, const std::filesystem::path& other);

/// A program that is installed beside this one.
std::filesystem::path sibling_program(std::string_view name);

/// From now on the first Ctrl-C only sets interrupted(); a second one ends the process.
void catch_interrupt();
/// The same for SIGTERM, however often it comes.
void catch_termination();
bool interrupted();

}  // namespace symcone::app
