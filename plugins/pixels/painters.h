// What the preview shows of each kind of result.
#pragma once

#include <functional>

#include "common/description/filter.h"
#include "plugins/pixels/source.h"

namespace strata::host {

// Renders a rectangle. Any thread may call it.
using Painter = std::function<Pixels(const Rect&, const Context&)>;

// For one of the views of the filter's kind. The source and the result outlive it.
Painter painter_for(const Source& source, const Result& result, const Settings& settings,
                    const std::string& shown, const Context& context);

}  // namespace strata::host
