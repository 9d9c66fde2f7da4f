// The pixels of a source's layers, as the user sees them.
#pragma once

#include <optional>

#include "plugins/host/document/source_layers.h"
#include "plugins/host/support.h"

namespace strata::host {

// A layer's own buffer has none of its live filters. So for all but a plain layer or group, GIMP
// composites the layers in a copy of the image.
class LayerReader {
 public:
  LayerReader(ImageRef image, const SourceLayers& layers);

  // Where the layers lie in the image.
  const Rect& extent() const { return extent_; }
  // Whether nothing can show outside that.
  bool keeps_to_extent() const { return extent_ == widest_; }
  const Babl* format() const { return format_; }

  // `rect` is measured from the corner of the extent.
  void read_into(const Rect& rect, Pixels& pixels) const;
  // All of it. The extent grows to take in what a live filter draws around it, and all of a
  // backdrop that a copy on top would not hide. Throws an Error if that is too much.
  Pixels read_all();

 private:
  LayerRef composite_in_copy(ImageRef image, const SourceLayers& layers, bool live);
  Pixels read_extent() const;

  bool with_backdrop_;
  Rect extent_, widest_, buffer_extent_;
  // In this order: the filters of a copy point into its original, and GIMP crashes if that is gone.
  std::optional<ScratchImage> unselected_, copy_;
  Ref<GeglBuffer> buffer_;
  const Babl* format_;
};

}  // namespace strata::host
