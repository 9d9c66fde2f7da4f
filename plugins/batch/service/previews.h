// Cameras and editors hide small copies of a picture in its metadata. What a filter has removed
// would still show in them.
#pragma once

#include "plugins/host/gimp.h"

namespace strata::batch {

void drop_previews(host::ImageRef image);

}  // namespace strata::batch
