// A layer's pixels and selection, held in memory so that any thread can read them.
#pragma once

#include <array>
#include <atomic>
#include <mutex>

#include "common/image/picture.h"
#include "plugins/pixels/alpha.h"

namespace strata::host {

// A stretch of one row, with its channels apart. It is small enough to stay in the cache.
struct Span {
  static constexpr int kLength = 512;
  using Values = std::array<float, kLength>;
  using Colours = std::array<Values, 3>;

  int x = 0;
  int y = 0;
  int length = 0;
  Colours native;      // As stored.
  Colours perceptual;  // 0 where the pixel is not valid.
  Values alpha;        // As stored; 1 if the layer has none.
  // How far the colour counts: 0 for a transparent pixel, a NaN or an absurd value.
  Values known;
};

// Calls `task` in parallel for spans that cover `rect`.
void for_spans(const Rect& rect, const Context& context,
               const std::function<void(int x, int y, int length)>& task);

class Source final : public Picture {
 public:
  // Holes are filled by a pyramid, whose first levels line up for any two reads.
  static constexpr int kFillGrid = 32;

  // Everything is selected.
  explicit Source(Pixels pixels);
  Source(Pixels pixels, const Encoding& encoding);
  // `selection` covers `selected`, which lies inside the pixels.
  Source(Pixels pixels, const Rect& selected, Plane selection);

  // The same pixels, which it shares, with another selection.
  Source reselected(const Rect& selected, Plane selection) const;

  Rect bounds() const override { return pixels_->rect(); }
  int channels() const override { return encoding_.channels(); }
  Rect selected() const override { return selected_; }
  double pixels_per_inch() const override { return pixels_per_inch_; }
  void set_pixels_per_inch(double resolution) { pixels_per_inch_ = resolution; }
  Image read(const Rect& rect, const Context& context) const override;
  Plane visibility(const Rect& rect) const override;
  Plane opacity(const Rect& rect) const override;
  Plane coverage(const Rect& rect) const override;
  Plane selection(const Rect& rect) const override;

  // Leaves the pixels unread until they are needed. `fetch` then gets one rectangle at a time.
  void fetch_on_demand(std::function<void(const Rect&, Pixels&)> fetch);
  // At least `rect` of them is there.
  const Pixels& pixels(const Rect& rect) const;
  const Encoding& encoding() const { return encoding_; }
  bool has_selection() const override { return !selection_.empty(); }
  // The selection from (x, y) on, which is inside selected(); null if everything is selected.
  const float* selection(int x, int y) const;

  Alpha alpha_in(const Rect& rect) const;

  // Writes `rect` into an image that shows `frame`. Returns whether all those pixels are known.
  bool copy_known(const Rect& rect, const Rect& frame, Image& image, const Context& context) const;
  void load(int x, int y, int length, Span& span) const;

 private:
  bool may_have_holes() const { return encoding_.has_alpha() || !encoding_.bounded(); }
  Plane known_in(const Rect& rect, const Context& context) const;

  struct Demand {
    std::function<void(const Rect&, Pixels&)> fetch;
    std::mutex mutex;
    std::vector<std::atomic<bool>> fetched;  // For each block.
  };

  Source(std::shared_ptr<Pixels> pixels, const Encoding& encoding);

  std::shared_ptr<Pixels> pixels_;
  std::shared_ptr<Demand> demand_;
  Encoding encoding_;
  Rect selected_;
  Plane selection_;
  double pixels_per_inch_ = 0;
};

// `image` is `rect` of the picture, of which some pixels are not known.
Image with_holes_filled(const Picture& picture, const Rect& rect, Image image,
                        const Context& context);

}  // namespace strata::host
