#include <array>

#include "common/image/pointwise.h"
#include "plugins/host/document/writers/writers.h"

namespace strata::host {

Written write_result(const Selection& selection, const Target& target, const Settings& settings,
                     const Context& /*context*/) {
  constexpr std::array kOperations{GIMP_CHANNEL_OP_REPLACE, GIMP_CHANNEL_OP_ADD,
                                   GIMP_CHANNEL_OP_SUBTRACT, GIMP_CHANNEL_OP_INTERSECT};
  const auto combination =
      std::get<WritesSelection>(settings.filter().writes).combination(settings);
  Insertion insertion(target);
  apply_to_selection(target.image, kOperations.at(static_cast<size_t>(combination)), target.extent,
                     [&](const Rect& strip) {
                       const Rect rect = strip.within(target.extent);
                       return transform(Context(), std::multiplies(), selection.mask.in(rect),
                                        target.source.visibility(rect));
                     });
  insertion.finish(target.selected);
  return {};
}

}  // namespace strata::host
