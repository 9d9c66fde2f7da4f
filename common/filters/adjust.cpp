#include <algorithm>
#include <optional>

#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/filters/point_settings.h"
#include "common/filters/split_settings.h"
#include "common/legacy/split/texture.h"

namespace strata::filters {

namespace {

constexpr SplitMethod kFirstSplit{legacy::automatic_size,
                                  legacy::split_reach,
                                  legacy::split_influence,
                                  legacy::split_texture,
                                  false,
                                  Judging::kWidely};

struct Noise : Survey {
  std::optional<NoiseLevel> level;
};

Parameter scale_gain_parameter(const char* name, const char* label, const char* tooltip) {
  Parameter gain = added_in(2, gain_parameter(1));
  gain.name = name;
  gain.label = label;
  gain.tooltip = tooltip;
  return gain;
}

Parts textures(const Settings& settings) {
  Parts scales = three_scales();
  for (Part& scale : scales) scale.gain = settings.real("gain") * settings.real(scale.id);
  return scales;
}

bool enhances(const Settings& settings) {
  const double colour = std::max(1.0, settings.real("colour"));
  return std::ranges::any_of(textures(settings),
                             [=](const Part& scale) { return colour * scale.gain > 1; });
}

Finish finish_for(const Settings& settings) {
  return {.colour = settings.single("colour"),
          .protects_tones = settings.toggle("protect-tones"),
          .dithers = true};
}

// A live filter of revision 1 ignores what came after it.
bool after_revision_1(const Settings& settings) { return settings.revision().finish != nullptr; }

template <const SplitMethod& kMethod>
std::unique_ptr<Survey> survey(const Picture& picture, const Settings& settings,
                               const Workspace& workspace, const Context& context) {
  auto noise = std::make_unique<Noise>();
  survey_split(kMethod, picture, settings, workspace, *noise);
  const Excerpt framed(picture, noise->frame.empty() ? picture.bounds() : noise->frame);
  if (settings.toggle("protect-noise"))
    noise->level.emplace(framed, kMethod.judging == Judging::kClosely, context);
  return noise;
}

template <const SplitMethod& kMethod>
Result run(const Request& request, const Context& context) {
  const std::optional<NoiseLevel>& noise = static_cast<const Noise&>(*request.survey).level;
  return run_split(kMethod, request,
                   {.scales = true,
                    .brightness_only = request.settings.is("channels", "brightness"),
                    .noise = noise ? &*noise : nullptr},
                   context);
}

template <const SplitMethod& kMethod>
Revision revision_with(Finish (*finish)(const Settings&)) {
  return {.planes = split_planes,
          .influence =
              [](const Settings& settings, const Rect& bounds) {
                return kMethod.influence(split_options(kMethod, settings, bounds));
              },
          .survey = survey<kMethod>,
          .run = run<kMethod>,
          .finish = finish};
}

}  // namespace

const Filter& adjust() {
  static const Filter filter{
      .name = "adjust",
      .label = N_("_Enhance or Attenuate Texture..."),
      .summary = N_("Make the texture stronger or fainter: clarity without halos at the edges"),
      .help =
          N_("It separates the texture as Split Texture does, and writes one layer in which the "
             "texture is multiplied by the gain."),
      .parameters =
          {gain_parameter(1.5), texture_size_parameter(), strength_parameter(),
           colour_parameter(Stage::kMethod),
           scale_gain_parameter(
               "fine", N_("_Fine"),
               N_("Multiplies the gain for the finest texture, such as pores and single hairs.")),
           scale_gain_parameter(
               "medium", N_("_Medium"),
               N_("Multiplies the gain for spots and blotches. Lower it to even out skin.")),
           scale_gain_parameter(
               "coarse", N_("Coars_e"),
               N_("Multiplies the gain for the largest texture, such as tufts and small folds.")),
           added_in(
               2,
               {.name = "protect-noise",
                .label = N_("Do not enhance _noise"),
                .tooltip = N_(
                    "A gain above 1 leaves sky, blurred backgrounds and JPEG blocks as they are."),
                .kind = Kind::kToggle,
                .initial = 1,
                .sets_amount = true,
                .stage = Stage::kSurvey,
                .applies = enhances}),
           added_in(2, wrap_parameter()),
           added_in(3, {.name = "protect-tones",
                        .label = N_("Protect tones and _brightness"),
                        .tooltip = N_("Keeps the picture as light as it was, and its shadows and "
                                      "highlights from clipping."),
                        .kind = Kind::kToggle,
                        .initial = 1,
                        .sets_amount = true,
                        .stage = Stage::kFinish,
                        .shown = after_revision_1}),
           added_in(3,
                    {.name = "colour",
                     .label = N_("Colo_ur"),
                     .tooltip = N_("Multiplies the gain for the texture's colour alone. 0 removes "
                                   "colour noise, blotches and moiré, and keeps the weave."),
                     .initial = 1,
                     .max = 4,
                     .slider_max = 2,
                     .sets_amount = true,
                     .stage = Stage::kFinish,
                     .applies =
                         [](const Settings& settings) { return settings.is("channels", "colour"); },
                     .shown = after_revision_1}),
           added_in(3, like_parameter()), added_in(3, unlike_parameter()),
           added_in(3, mask_parameter()), added_in(4, merged_parameter())},
      .presets = {{"soften-skin",
                   N_("Soften skin and keep pores"),
                   {{"gain", "1"}, {"medium", "0.3"}, {"coarse", "0.8"}}},
                  {"crisp",
                   N_("Crisp fur and fabric"),
                   {{"gain", "1.8"}, {"coarse", "0.7"}, {"channels", "brightness"}}},
                  {"remove", N_("Remove texture"), {{"gain", "0"}}},
                  {"flatten", N_("Flatten for painting"), {{"gain", "0"}, {"strength", "0.9"}}},
                  {"remove-colour-moire",
                   N_("Remove colour moiré"),
                   {{"gain", "1"}, {"colour", "0"}}}},
      .writes = WritesSplit{textures},
      .live = {"texture", true, N_("Enhance or Attenuate Texture (Live)")},
      .shrunk = shrunk_size,
      .pointing = one_texture_pointing(),
      .revisions = {revision_with<kFirstSplit>(nullptr), revision_with<kNewestSplit>(finish_for)}};
  return filter;
}

}  // namespace strata::filters
