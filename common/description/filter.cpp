#include "common/description/filter.h"

#include <algorithm>

#include "common/base/text.h"
#include "common/description/wrapping.h"

namespace strata {

std::vector<Part> single_texture(const Settings& settings) {
  return {{"texture", tr("Texture"), settings.has("gain") ? settings.real("gain") : 1}};
}

std::vector<Part> requested_maps(const Settings& settings) {
  std::vector<Part> maps;
  for (const Parameter& parameter : settings.filter().parameters) {
    if (parameter.map_label != nullptr && settings.toggle(parameter.name)) {
      maps.push_back({parameter.name, tr(parameter.map_label)});
    }
  }
  return maps;
}

std::string Filter::procedure(int edition) const {
  return edition == 1 ? format("plug-in-strata-%s", name)
                      : format("plug-in-strata-%s-%d", name, edition);
}

const Parameter* layer_parameter(const Filter& filter) {
  const auto found = std::ranges::find(filter.parameters, Kind::kLayer, &Parameter::kind);
  return found == filter.parameters.end() ? nullptr : &*found;
}

int64_t memory_for(const Settings& settings, int64_t pixels, int channels) {
  const Filter& filter = settings.filter();
  const int planes = settings.revision().planes(settings, channels) +
                     3 * static_cast<int>(filter.maps(settings).size());
  return pixels * planes * (settings.wraps() ? 2 : 1) * int64_t{sizeof(float)};
}

Result compute(const Request& request, const Context& context) {
  const Recycling recycling;
  return request.settings.wraps() ? run_wrapped(request, context)
                                  : request.settings.revision().run(request, context);
}

Result apply(const Picture& picture, const Settings& settings, const Context& context,
             std::string* finding) {
  const Recycling recycling;
  const Revision& revision = settings.revision();
  const double surveyed = revision.survey == nullptr                      ? 0
                          : settings.filter().writes == Writes::kAddition ? 0.85
                                                                          : 0.15;
  const std::unique_ptr<Survey> survey =
      revision.survey == nullptr ? nullptr
                                 : revision.survey(picture, settings, context.part(0, surveyed));
  if (survey && finding != nullptr) *finding = survey->finding;
  return compute({picture, picture.selected(), settings, survey.get()}, context.part(surveyed, 1));
}

std::vector<std::string> layer_ids(const Settings& settings) {
  std::vector<std::string> ids;
  if (settings.filter().writes == Writes::kSplit)
    ids.emplace_back(settings.adjusted() ? "adjusted" : "structure");
  if (!settings.adjusted()) {
    for (const Part& texture : settings.filter().textures(settings)) ids.push_back(texture.id);
  }
  for (const Part& map : settings.filter().maps(settings)) ids.push_back(map.id);
  return ids;
}

}  // namespace strata
