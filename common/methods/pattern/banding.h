// Regular bands. A fit to the whole picture measures them far better than a network can, but takes
// lines of type for bands too. So the networks decide, and the fit only measures.
#pragma once

#include "common/methods/pattern/coarse_picture.h"
#include "common/methods/pattern/peaks.h"
#include "common/methods/pattern/wave.h"

namespace strata {

// `coarse` and the judge's `logits` show all of the picture.
std::vector<Wave> fit_bands(const Picture& picture, const CoarsePicture& coarse,
                            const Image& logits, const PeriodRange& range, const Context& context);

}  // namespace strata
