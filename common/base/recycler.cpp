#include "common/base/recycler.h"

#include <algorithm>
#include <atomic>
#include <memory>
#include <mutex>
#include <new>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace strata {
namespace {

// The allocator is quick enough with smaller blocks.
constexpr size_t kSmallestKeptBytes = 16 << 10;
// A block serves if no more than one part in so many is wasted, as it may be held for long.
constexpr size_t kWasteParts = 7;
constexpr size_t kMostKeptBlocks = 1024;
// Past this, kept blocks make way for a new one, so that they hardly add to the peak.
constexpr size_t kSlackBytes = 64 << 20;

// It lies just before a block.
struct Label {
  std::byte* allocation;
  size_t bytes;
};

Label& label_of(void* block) { return static_cast<Label*>(block)[-1]; }

void release(void* block) {
  ::operator delete (label_of(block).allocation, std::align_val_t{kBlockAlignment});
}

// Linux then faults it in 2 MB at a time, in a sixth of the time.
void ask_for_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] size_t bytes) {
#ifdef __linux__
  constexpr size_t kHugePageBytes = 2 << 20;
  if (std::align(kHugePageBytes, kHugePageBytes, start, bytes) != nullptr)
    madvise(start, bytes - bytes % kHugePageBytes, MADV_HUGEPAGE);
#endif
}

struct Shelf {
  Shelf() { blocks.reserve(kMostKeptBlocks); }

  void release_oldest() {
    bytes -= label_of(blocks.front()).bytes;
    release(blocks.front());
    blocks.erase(blocks.begin());
  }

  std::mutex mutex;
  int users = 0;
  size_t bytes = 0;
  std::vector<std::byte*> blocks;  // The latest last, as it may still be in the cache.
};

// It is never destroyed, since static pictures give their blocks back at any time.
Shelf& shelf() {
  static Shelf& shared = *new Shelf;
  return shared;
}

std::byte* take_kept(size_t bytes) {
  Shelf& kept = shelf();
  const std::lock_guard lock(kept.mutex);
  auto best = kept.blocks.end();
  size_t least = bytes + bytes / kWasteParts;
  for (auto one = kept.blocks.begin(); one != kept.blocks.end(); ++one) {
    if (const size_t size = label_of(*one).bytes; size >= bytes && size <= least) {
      least = size;
      best = one;
    }
  }
  if (best == kept.blocks.end()) {
    const size_t room = std::max(kSlackBytes, kept.bytes - std::min(kept.bytes, bytes));
    while (kept.bytes > room) kept.release_oldest();
    return nullptr;
  }
  std::byte* block = *best;
  kept.blocks.erase(best);
  kept.bytes -= least;
  return block;
}

}  // namespace

std::byte* take_block(size_t bytes) {
  const bool large = bytes >= kSmallestKeptBytes;
  if (std::byte* block = large ? take_kept(bytes) : nullptr) return block;
  // Large blocks all start at one place in a page, where the same pixel of every plane would fight
  // for one set of the cache. So each skips some lines.
  static std::atomic<unsigned> count = 0;
  const size_t skipped = kBlockAlignment * (large ? 1 + count++ * 27 % 64 : 1);
  auto* allocation =
      static_cast<std::byte*>(::operator new (bytes + skipped, std::align_val_t{kBlockAlignment}));
  ask_for_huge_pages(allocation, bytes);
  label_of(allocation + skipped) = {allocation, bytes};
  return allocation + skipped;
}

void GiveBlockBack::operator()(void* block) const {
  if (label_of(block).bytes >= kSmallestKeptBytes) {
    Shelf& kept = shelf();
    const std::lock_guard lock(kept.mutex);
    if (kept.users > 0) {
      if (kept.blocks.size() == kMostKeptBlocks) kept.release_oldest();
      kept.blocks.push_back(static_cast<std::byte*>(block));
      kept.bytes += label_of(block).bytes;
      return;
    }
  }
  release(block);
}

Recycling::Recycling() {
  const std::lock_guard lock(shelf().mutex);
  ++shelf().users;
}

Recycling::~Recycling() {
  Shelf& kept = shelf();
  const std::lock_guard lock(kept.mutex);
  if (--kept.users > 0) return;
  while (!kept.blocks.empty()) kept.release_oldest();
}

int64_t Recycling::kept_bytes() {
  const std::lock_guard lock(shelf().mutex);
  return static_cast<int64_t>(shelf().bytes);
}

}  // namespace strata
