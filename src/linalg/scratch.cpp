#include "linalg/scratch.hpp"

#include "base/parallel.hpp"

namespace symcone {
namespace {

struct Buffers {
  std::vector<AlignedVector<std::byte>> stack;
  std::size_t depth = 0;
};

Buffers& own_buffers() {
  thread_local Buffers buffers;
  return buffers;
}

}  // namespace

void* borrow_buffer(std::size_t bytes) {
  Buffers& buffers = own_buffers();
  if (buffers.depth == buffers.stack.size()) buffers.stack.emplace_back();
  AlignedVector<std::byte>& buffer = buffers.stack[buffers.depth];
#ifdef __SANITIZE_ADDRESS__
  const bool fits = false;  // an exact size lets the sanitiser see an overrun
  const std::size_t size = bytes + 1;
#else
  const bool fits = buffer.capacity() > bytes;
  const std::size_t size = bytes + bytes / 8 + cache_line;
#endif
  if (!fits) {
    buffer = AlignedVector<std::byte>();
    buffer.reserve(size);
  }
  ++buffers.depth;
  return buffer.data();
}

void return_buffer() noexcept { --own_buffers().depth; }

void release_buffers() {
  // Starting the other threads can take longer than a small solve.
  const bool everywhere = has_shared_tasks();
#pragma omp parallel default(none) if (everywhere)
  own_buffers().stack.resize(own_buffers().depth);
}

}  // namespace symcone
