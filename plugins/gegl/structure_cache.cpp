#include "plugins/gegl/structure_cache.h"

#include <xxhash.h>

#include <algorithm>
#include <vector>

namespace strata::live {

Fingerprint fingerprint(const host::Pixels& pixels, const Context& context) {
  const Rect& rect = pixels.rect();
  std::vector<XXH128_hash_t> rows(rect.height);
  context.for_rows(rect.width, rect.height, [&](int y) {
    rows[y] = XXH3_128bits(pixels.at(rect.x, rect.y + y), pixels.stride());
  });
  const XXH128_hash_t all = XXH3_128bits(rows.data(), rows.size() * sizeof(XXH128_hash_t));
  return {all.low64, all.high64};
}

std::shared_ptr<const Result> StructureCache::find(const Key& key) {
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find_if(entries_, [&key](const Entry& entry) {
    return entry.key.pixels == key.pixels && entry.key.region == key.region &&
           entry.key.input == key.input && entry.key.format == key.format &&
           entry.key.settings.same_through(Stage::kMethod, key.settings);
  });
  if (found == entries_.end()) return nullptr;
  entries_.splice(entries_.begin(), entries_, found);
  return found->result;
}

void StructureCache::add(Key key, std::shared_ptr<const Result> result) {
  const int64_t bytes = int64_t{sizeof(Entry)} + result->bytes();
  if (bytes > budget_) return;
  const std::lock_guard lock(mutex_);
  entries_.push_front({std::move(key), std::move(result), bytes});
  for (used_ += bytes; used_ > budget_; entries_.pop_back()) used_ -= entries_.back().bytes;
}

}  // namespace strata::live
