#pragma once

#include <filesystem>

#include "plugins/batch/service/loading.h"
#include "plugins/host/gimp.h"
#include "plugins/pixels/encoding.h"

namespace strata::batch {

// Changes a layer's pixels on their way to a file.
using Amend = std::function<void(host::Pixels&)>;

// Exports one layer's own pixels, or for no layer what the image shows, in the format that the path
// names. The user is told of values and transparency that the format loses.
void export_alone(host::ImageRef image, host::LayerRef layer, bool alpha, int quality,
                  const std::filesystem::path& path, const Notify& notify, const Amend& amend = {});

}  // namespace strata::batch
