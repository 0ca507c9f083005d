// What the solver asks of the operating system.
#pragma once

#include <cstddef>

namespace symcone {

constexpr std::size_t huge_page = std::size_t{1} << 21;

/// The least of the machine's memory and the process's cgroup and resource limits.
double process_memory_limit();

/// Pages that are zeroed on first use, and huge where they can be. Throws std::bad_alloc.
void* map_pages(std::size_t bytes);
void unmap_pages(void* memory, std::size_t bytes) noexcept;

// Hints, whose failure is harmless.

/// For mapped pages of which many will never be touched.
void avoid_huge_pages(void* memory, std::size_t bytes) noexcept;
/// Maps memory that is about to be filled in one call, and in huge pages where it can.
void prepare_pages(void* memory, std::size_t bytes) noexcept;

}  // namespace symcone
