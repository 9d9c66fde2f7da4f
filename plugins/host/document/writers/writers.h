// Puts a result into the image. Each kind has one writer. It fills all its layers before it inserts
// the first, since Cancel kills a plug-in outright; and it is one undo step.
#pragma once

#include "common/description/filter.h"
#include "plugins/host/document/insertion.h"

namespace strata::host {

Written write_result(const Split& split, const Target& target, const Settings& settings,
                     const Context& context);
Written write_result(const Addition& addition, const Target& target, const Settings& settings,
                     const Context& context);
Written write_result(const Maps& maps, const Target& target, const Settings& settings,
                     const Context& context);
Written write_result(const Mending& mending, const Target& target, const Settings& settings,
                     const Context& context);
Written write_result(const Retouch& retouch, const Target& target, const Settings& settings,
                     const Context& context);
Written write_result(const Selection& selection, const Target& target, const Settings& settings,
                     const Context& context);

}  // namespace strata::host
