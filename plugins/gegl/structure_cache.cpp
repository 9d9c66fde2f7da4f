#include "plugins/gegl/structure_cache.h"

#include "plugins/gegl/fingerprints.h"

namespace strata::live {

bool StructureCache::Entry::has(const Rect& cell, uint64_t fingerprint) const {
  const Rect place = cell.within(cells);
  return cells.contains(cell) &&
         fingerprints[place.y / kCellPixels * divide_up(cells.width, kCellPixels) +
                      place.x / kCellPixels] == fingerprint;
}

StructureCache::~StructureCache() {
  {
    const std::lock_guard lock(mutex_);
    patience_ = {};
  }
  closing_.notify_all();
  if (watcher_.joinable()) watcher_.join();
}

StructureCache::Entries StructureCache::find(const Key& key, const Rect& rect) {
  const std::lock_guard lock(mutex_);
  last_use_ = std::chrono::steady_clock::now();
  std::list<std::shared_ptr<const Entry>> found;
  for (auto next = entries_.begin(); next != entries_.end();) {
    const auto one = next++;
    const Key& other = (*one)->key;
    if (!(*one)->cells.intersection(rect).empty() && other.bounds == key.bounds &&
        other.survey == key.survey && other.settings.same_through(Stage::kMethod, key.settings))
      found.splice(found.end(), entries_, one);
  }
  Entries all(found.begin(), found.end());
  entries_.splice(entries_.begin(), found);
  return all;
}

void StructureCache::add(std::shared_ptr<const Entry> entry) {
  const int64_t more = entry->result.bytes();
  if (more > budget_) return;
  const std::lock_guard lock(mutex_);
  last_use_ = std::chrono::steady_clock::now();
  entries_.push_front(std::move(entry));
  for (used_ += more; used_ > budget_; entries_.pop_back())
    used_ -= entries_.back()->result.bytes();
  if (watched_) return;
  if (watcher_.joinable()) watcher_.join();
  watcher_ = std::thread([this] { forget_when_idle(); });
  watched_ = true;
}

std::shared_ptr<const Mixer> StructureCache::mixer_for(const Entry& entry, const Picture& picture,
                                                       const Settings& settings,
                                                       const Context& context) {
  std::unique_lock lock(mutex_);
  if (entry.mixer && entry.mixer->serves(settings)) return entry.mixer;
  lock.unlock();
  auto mixer = std::make_shared<const Mixer>(picture, entry.result, settings, context);
  lock.lock();
  return entry.mixer = std::move(mixer);
}

int64_t StructureCache::bytes() {
  const std::lock_guard lock(mutex_);
  return used_;
}

void StructureCache::forget_when_idle() {
  std::unique_lock lock(mutex_);
  while (std::chrono::steady_clock::now() < last_use_ + patience_)
    closing_.wait_until(lock, last_use_ + patience_);
  entries_.clear();
  used_ = 0;
  watched_ = false;
}

}  // namespace strata::live
