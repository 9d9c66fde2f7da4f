// The feeds behind a C interface, which feeds.py loads.
#include "tools/train/shared/feed.h"

#include <algorithm>
#include <iostream>

#include "common/base/data_folder.h"

namespace strata::train {

void Array::assign(const Tensor& tensor) {
  shape = {tensor.height(), tensor.width(), tensor.channels()};
  values.clear();
  for (int y = 0; y < tensor.height(); ++y)
    values.insert(values.end(), tensor.at(0, y), tensor.at(tensor.width(), y));
}

void Array::assign(const Image& image) {
  shape = {image.channels(), image.height(), image.width()};
  values.clear();
  for (const Plane& plane : image) {
    for (int y = 0; y < plane.height(); ++y)
      values.insert(values.end(), plane.row(y), plane.row(y) + plane.width());
  }
}

void Array::assign_colours(const std::vector<const Image*>& images) {
  shape = {3 * static_cast<int>(images.size()), images[0]->height(), images[0]->width()};
  values.clear();
  for (const Image* image : images) {
    for (int row = 0; row < 3 * shape[1]; ++row) {
      const float* from = (*image)[row / shape[1] % image->channels()].row(row % shape[1]);
      values.insert(values.end(), from, from + shape[2]);
    }
  }
}

void Array::assign_blocks(const std::vector<const Image*>& images) {
  const int width = images[0]->width() / 2, height = images[0]->height() / 2;
  shape = {4 * images[0]->channels() * static_cast<int>(images.size()), height, width};
  values.resize(static_cast<size_t>(shape[0]) * width * height);
  float* to = values.data();
  for (const Image* image : images) {
    for (const Plane& plane : *image) {
      for (int row = 0; row < 4 * height; ++row, to += width) {
        const int pixel = row / height;
        const float* from = plane.row(row % height * 2 + pixel / 2) + pixel % 2;
        for (int x = 0; x < width; ++x) to[x] = from[2 * x];
      }
    }
  }
}

namespace {

struct OpenFeed {
  Recycling recycling;
  std::unique_ptr<Feed> feed;
};

thread_local Arrays last_example;

template <class Work>
bool reported(const Work& work) try {
  work();
  return true;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return false;
}

}  // namespace

// After a failure, which goes to the standard error, these return null or false.
extern "C" {

void* strata_open_feed(const char* name, const char* bsds, const char* photos, const char* gathered,
                       const char* run_folder, uint64_t seed) {
  auto open = std::make_unique<OpenFeed>();
  const bool opened = reported([&] {
    const std::map<std::string, decltype(&finder_feed)> makers{
        {"finder", finder_feed},     {"refiner", refiner_feed}, {"judge", judge_feed},
        {"leveller", leveller_feed}, {"cleaner", cleaner_feed}, {"matcher", matcher_feed},
        {"tracer", tracer_feed},     {"decider", decider_feed}, {"reader", reader_feed}};
    set_data_folder(run_folder);
    open->feed = makers.at(name)(
        {bsds, photos, gathered, STRATA_SOURCE "/tools/train/shared/subjects.txt"}, seed);
  });
  return opened ? open.release() : nullptr;
}

bool strata_make_example(void* feed, int64_t number) {
  auto& open = *static_cast<OpenFeed*>(feed);
  return reported([&] { open.feed->make(number, last_example); });
}

// The array of this name, and its three sides, of the example that this thread made last.
const float* strata_example_array(const char* name, int* shape) {
  const auto found = last_example.find(name);
  if (found == last_example.end()) return nullptr;
  std::ranges::copy(found->second.shape, shape);
  return found->second.values.data();
}
}

}  // namespace strata::train
