// What a live filter reads, and what it renders.
#pragma once

#include <gegl.h>

#include "common/description/filter.h"

namespace strata::live {

// The filter under its operation's name, with the `revision` if that has one.
Filter as_operation(Filter filter);

// Floats with alpha, in the source's own colour mode, curve and space. `source` may be null.
const Babl* working_format(const Babl* source);

// A local filter works in cells, each from its own pixels and their margin. Any other has one cell,
// which is the whole input.
class Plan {
 public:
  Plan(Settings settings, const Rect& bounds);

  // The input that `wanted` needs.
  Rect required(const Rect& wanted) const;
  // The output that a change of the input alters.
  Rect affected(const Rect& changed) const;
  // What is best rendered at once when `wanted` is asked for.
  Rect rendered(const Rect& wanted) const;

  void render(GeglBuffer* input, const Babl* format, const Rect& wanted, GeglBuffer* output) const;

 private:
  Rect cells_over(const Rect& rect) const;
  void render_cell(GeglBuffer* input, const Babl* format, const Rect& cell, const Rect& wanted,
                   GeglBuffer* output, const Context& context) const;

  Settings settings_;
  Rect bounds_;
  bool local_;
  Reach reach_;
  int cell_side_;
};

}  // namespace strata::live
