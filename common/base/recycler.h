// Memory for pixels. A fresh page from the system costs more than most kernels' work on it, so
// blocks are used again. The process's own allocator is left as it is, since it may be GIMP's.
#pragma once

#include <cstddef>
#include <cstdint>

namespace strata {

inline constexpr size_t kBlockAlignment = 64;

// Uninitialised. Throws std::bad_alloc. Both are safe from any thread.
std::byte* take_block(size_t bytes);
struct GiveBlockBack {
  void operator()(void* block) const;
};

// While one of these exists, blocks that are given back are kept for the next taker. With the last
// one they all go.
class Recycling {
 public:
  Recycling();
  Recycling(const Recycling&) = delete;
  Recycling& operator=(const Recycling&) = delete;
  ~Recycling();

  static int64_t kept_bytes();
};

}  // namespace strata
