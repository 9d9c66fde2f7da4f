#include "plugins/host/document/donors.h"

#include <algorithm>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/host/support.h"

namespace strata::host {

bool DonorReader::is_own(LayerRef layer) const {
  return !target_.layers.merged &&
         (layer == target_.selected || std::ranges::count(target_.layers.own, layer) > 0);
}

void DonorReader::add(LayerRef layer) {
  const ImageRef image = gimp_item_get_image(as_item(layer));
  if (gimp_item_is_group(as_item(layer))) {
    for (const LayerRef child : layers_of(image, layer)) add(child);
  } else if (!is_own(layer)) {
    donors_.push_back({name_of(layer), std::make_shared<Source>(read_alone(layer))});
  }
}

std::vector<NamedPicture> DonorReader::read(const Settings& settings) {
  const Parameter* parameter = layer_parameter(settings.filter());
  if (parameter == nullptr) return {};
  if (const int id = settings.integer(parameter->name); id != id_) {
    id_ = -1;
    donors_.clear();
    if (id > 0) {
      const LayerRef layer = layer_from_id(id);
      if (layer == kNone)
        throw Error(tr("The donor is missing: it is not a layer of an open image. Pick another."));
      add(layer);
      if (donors_.empty() && !is_own(layer))
        throw Error(tr("The donor group has no layers to take texture from."));
    }
    id_ = id;
  }
  return donors_;
}

}  // namespace strata::host
