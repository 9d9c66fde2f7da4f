// The one undo step in which a result enters the image.
#pragma once

#include <optional>
#include <string>

#include "plugins/host/document/masks.h"
#include "plugins/host/document/pending_layer.h"
#include "plugins/host/document/target.h"
#include "plugins/host/support.h"

namespace strata::host {

struct Written {
  struct Layer {
    LayerRef layer;
    std::string id;  // That of its Part. A group or a helper has none.
  };
  std::vector<Layer> layers;  // As the procedure returns them.
  LayerRef masked = kNone;    // The one that has got a mask of the filter's own.
};

// Whether a copy of the source on top of it would look like the source alone.
bool is_hidden_by_copy(const Target& target);

// Unless it is finished, it takes out again what it has added.
class Insertion {
 public:
  // Takes the Cancel button away. Throws if the source has gone meanwhile.
  explicit Insertion(const Target& target);
  Insertion(const Insertion&) = delete;
  Insertion& operator=(const Insertion&) = delete;
  ~Insertion();

  // Above the source, and above what was added there before.
  LayerRef add(PendingLayer layer);
  LayerRef add_group(const std::string& name);
  LayerRef add_to(LayerRef group, int position, PendingLayer layer);

  // Gives it the source's mode, opacity and mask, and hides a source that would show through.
  void stand_in(LayerRef layer, bool keeps_source);

  void finish(LayerRef selected);

 private:
  const Target& target_;
  std::optional<UndoGroup> undo_;
  LayerRef parent_ = kNone;
  int position_ = 0;
  bool hides_source_ = false;
  std::vector<PendingLayer> added_;
};

}  // namespace strata::host
