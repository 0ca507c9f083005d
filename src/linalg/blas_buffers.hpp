#pragma once

namespace symcone {

/// Under a limit on address space, has OpenBLAS map now all the buffers that available_threads()
/// can need, because it would hang if there were no room later. Goes down to one thread if they do
/// not fit, so the caller holds a ThreadScope. Throws TooLarge if not even that does.
void reserve_blas_buffers();

}  // namespace symcone
