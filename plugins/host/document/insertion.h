// The one undo step in which a result enters the image.
#pragma once

#include <optional>
#include <string>

#include "plugins/host/document/masks.h"
#include "plugins/host/document/pending_layer.h"
#include "plugins/host/document/roles.h"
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

enum class Placement {
  kOver,     // The source stays visible under the result.
  kInstead,  // It would show through, and so is hidden.
};

// Whether opaque pixels above the source look as they would in it.
bool can_lie_over(const Target& target);
// For a result that has the source's alpha in `rect`, and no pixels or the source's elsewhere.
Placement placement_for(const Target& target, const Rect& rect);

// Unless it is finished, it takes out again what it has added.
class Insertion {
 public:
  // Takes the Cancel button away. Throws if the source has gone meanwhile, or cannot be hidden.
  explicit Insertion(const Target& target, Placement placement = Placement::kOver);
  Insertion(const Insertion&) = delete;
  Insertion& operator=(const Insertion&) = delete;
  ~Insertion();

  // Above the source, and above what was added there before.
  LayerRef add(PendingLayer layer);
  LayerRef add_group(const std::string& name);
  LayerRef add_to(LayerRef group, int position, PendingLayer layer);

  // Ties a result that is in the image to the source; or if that is to be hidden, gives it the
  // source's mode, opacity and mask.
  void settle(LayerRef result, ResultKind kind);

  void finish(LayerRef selected);

 private:
  void stand_in(LayerRef result) const;

  const Target& target_;
  Placement placement_;
  std::vector<LayerRef> to_hide_;
  std::optional<UndoGroup> undo_;
  LayerRef parent_ = kNone;
  int position_ = 0;
  std::vector<PendingLayer> added_;
};

}  // namespace strata::host
