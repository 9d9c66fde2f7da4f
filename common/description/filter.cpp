#include "common/description/filter.h"

#include <algorithm>

#include "common/base/text.h"
#include "common/description/pointing.h"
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

int64_t memory_for(const Settings& settings, const Picture& picture, const Rect& region) {
  const Filter& filter = settings.filter();
  const int planes = settings.revision().planes(settings, picture.channels()) +
                     3 * static_cast<int>(filter.maps(settings).size());
  const int64_t pixels =
      settings.wraps() ? wrapped_pixels(settings, picture.bounds(), region) : region.area();
  return pixels * planes * int64_t{sizeof(float)};
}

std::unique_ptr<Survey> survey_picture(const Picture& picture, const Settings& settings,
                                       const Context& context, const Workspace& workspace) {
  check_points(picture, settings);
  const Revision& revision = settings.revision();
  if (revision.survey == nullptr) return nullptr;
  if (!limited_by_points(settings))
    return revision.survey(Focus(picture, settings, nullptr), settings, workspace, context);
  const Meant meant =
      settings.filter().pointing.limit(picture, settings, workspace, context.part(0, 0.5));
  Workspace sized = workspace;
  sized.automatic_size = meant.automatic_size;
  auto survey = revision.survey(Focus(picture, settings, meant.mask.get()), settings, sized,
                                context.part(0.5, 1));
  survey->meant = meant.mask;
  return survey;
}

Result compute(const Request& request, const Context& context) {
  const Recycling recycling;
  const Settings& settings = request.settings;
  const SoftMask* meant = request.survey == nullptr ? nullptr : request.survey->meant.get();
  const Focus focus(request.picture, settings, meant);
  const Request focused{focus, request.region, settings, request.survey, request.memo};
  const double filtered = meant == nullptr                                 ? 1
                          : settings.filter().writes == Writes::kSelection ? 0
                                                                           : 0.85;
  Result result = settings.wraps() ? run_wrapped(focused, context.part(0, filtered))
                                   : settings.revision().run(focused, context.part(0, filtered));
  if (meant != nullptr)
    result.maps[kMaskId] = Image(meant->at(focus, result.area, 0, context.part(filtered, 1)));
  return result;
}

Result apply(const Picture& picture, const Settings& settings, const Context& context,
             const Workspace& workspace, std::string* finding) {
  const Recycling recycling;
  const Revision& revision = settings.revision();
  const Writes writes = settings.filter().writes;
  const double surveyed = revision.survey == nullptr                            ? 0
                          : writes == Writes::kSplit || writes == Writes::kMaps ? 0.15
                                                                                : 0.85;
  const std::unique_ptr<Survey> survey =
      survey_picture(picture, settings, context.part(0, surveyed), workspace);
  if (survey && finding != nullptr) *finding = survey->finding;
  return compute({picture, worked_area(picture, settings), settings, survey.get()},
                 context.part(surveyed, 1));
}

std::vector<std::string> layer_ids(const Settings& settings) {
  std::vector<std::string> ids;
  if (settings.filter().writes == Writes::kSplit || settings.adjusted())
    ids.emplace_back(settings.adjusted() ? "adjusted" : "structure");
  if (!settings.adjusted()) {
    for (const Part& texture : settings.filter().textures(settings)) ids.push_back(texture.id);
  }
  for (const Part& map : settings.filter().maps(settings)) ids.push_back(map.id);
  return ids;
}

bool makes_mask(const Settings& settings) {
  const Writes writes = settings.filter().writes;
  return writes == Writes::kSelection || writes == Writes::kRetouch || limited_by_points(settings);
}

}  // namespace strata
