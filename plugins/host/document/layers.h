// Puts a filter's result into the image.
#pragma once

#include <vector>

#include "common/description/filter.h"
#include "plugins/host/document/target.h"

namespace strata::host {

// Layers that have their pixels but are not yet in the image. Cancel kills a plug-in outright, so
// nothing is inserted until all is computed.
class NewLayers {
 public:
  NewLayers(const Target& target, const Settings& settings, const Result& result,
            const Context& context);

  // One undo step. Returns the group, if there is one, and then the layers of layer_ids().
  std::vector<LayerRef> insert();

 private:
  // Takes a layer out again, or deletes it, unless it was released.
  class Pending {
   public:
    explicit Pending(LayerRef layer);
    Pending(Pending&& other) noexcept;
    ~Pending();

    LayerRef get() const { return layer_; }
    void insert(ImageRef image, LayerRef parent, int position);
    LayerRef release();

   private:
    LayerRef layer_;
    ImageRef image_ = kNone;
  };

  Pending make_layer(const std::string& name, bool alpha) const;
  // It shares the source's tiles until they are written.
  Pending copy_source(const std::string& name) const;
  void stand_in_for_source(LayerRef layer) const;

  const Target& target_;
  ImageRef image_;  // The target's, or a new one for the coloured maps of a grey image.
  Writes writes_;
  bool grouped_;
  std::vector<Pending> stack_;  // Structure and textures, the adjusted layer, or the added texture.
  std::vector<Pending> maps_;
};

}  // namespace strata::host
