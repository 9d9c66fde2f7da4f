// Where a picture shows what the user has pointed at. Every filter's clicks go through this.
#pragma once

#include <map>
#include <tuple>

#include "common/methods/select/choosing.h"
#include "common/methods/select/texture_mask.h"

namespace strata {

struct SelectOptions {
  Pins like, unlike;
  Extent extent = Extent::kSurface;
  float tolerance = 0.5F;  // From 0 to 1.
  bool contiguous = false;
  // With no `like`, the sample is what is selected in the picture. Otherwise all is then meant but
  // for `unlike`.
  bool samples_selection = false;
};

// It looks at the picture once, and remembers its answers, so that a further click is quick. For
// one thread at a time.
class Selector {
 public:
  // Throws an Error if the published networks are not installed.
  Selector(const Picture& picture, const Context& context) : look_(picture, context) {}

  // A point more at the end of `like` never takes anything away, and one at the end of `unlike`
  // never adds.
  std::shared_ptr<const TextureMask> select(const Picture& picture, const SelectOptions& options,
                                            const Context& context) const;

 private:
  // With no `like`, the sample is `marked`.
  struct Question {
    Extent extent;
    Pins like, unlike;

    bool operator<(const Question& other) const {
      return std::tie(extent, like, unlike) < std::tie(other.extent, other.like, other.unlike);
    }
  };

  const Chosen& answer(const Question& question, const Plane& marked, const Context& context) const;
  Chosen work_out(const Question& question, const Plane& marked, const Context& context) const;
  Plane anchors_of(const Question& question) const;

  Look look_;
  mutable std::map<Question, Chosen> answers_;
};

}  // namespace strata
