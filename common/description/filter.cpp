#include "common/description/filter.h"

#include <algorithm>

#include "common/base/text.h"
#include "common/description/pointing.h"
#include "common/description/wrapping.h"

namespace strata {

std::string Filter::procedure(int edition) const {
  return edition == 1 ? format("plug-in-strata-%s", name)
                      : format("plug-in-strata-%s-%d", name, edition);
}

const Parameter* layer_parameter(const Filter& filter) {
  const auto found = std::ranges::find(filter.parameters, Kind::kLayer, &Parameter::kind);
  return found == filter.parameters.end() ? nullptr : &*found;
}

int64_t memory_for(const Settings& settings, const Picture& picture, const Rect& region) {
  const int planes = settings.revision().planes(settings, picture.channels()) +
                     3 * static_cast<int>(maps_of(settings).size());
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
  const SoftMask* meant = limited_by_points(settings) ? request.survey->meant.get() : nullptr;
  const Focus focus(request.picture, settings, meant);
  const Request focused{focus, request.region, settings, request.survey, request.memo};
  const double filtered = meant == nullptr ? 1 : 0.85;
  Result result = settings.wraps() ? run_wrapped(focused, context.part(0, filtered))
                                   : settings.revision().run(focused, context.part(0, filtered));
  if (meant == nullptr) return result;
  auto& split = std::get<Split>(result);
  split.mask = {split.area, meant->at(focus, split.area, 0, context.part(filtered, 1))};
  return result;
}

Result apply(const Picture& picture, const Settings& settings, const Context& context,
             const Workspace& workspace, const std::function<void(const Survey&)>& on_survey) {
  const Recycling recycling;
  const double surveyed =
      settings.revision().survey == nullptr ? 0 : settings.filter().survey_share;
  const std::unique_ptr<Survey> survey =
      survey_picture(picture, settings, context.part(0, surveyed), workspace);
  if (survey && on_survey) on_survey(*survey);
  return compute({picture, worked_area(picture, settings), settings, survey.get()},
                 context.part(surveyed, 1));
}

}  // namespace strata
