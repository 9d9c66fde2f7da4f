#include "common/base/error.h"
#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/image/pointwise.h"
#include "common/methods/donation/donation.h"
#include "common/methods/donation/unfit_donor.h"
#include "common/methods/repair/repair.h"

namespace strata::filters {
namespace {

// A Gaussian blur all but wipes out a pattern of this many σ.
constexpr float kSizePerSigma = 4;

struct Matches : Survey {
  explicit Matches(Donation made) : donation(std::move(made)) {}
  Donation donation;
};

std::string refusal_for(UnfitDonor::Cause cause) {
  using enum UnfitDonor::Cause;
  if (cause == kMissing)
    return tr(
        "There is no donor. Pick a donor layer, or select only the area to restore, so "
        "that the rest of the layer can be the donor.");
  if (cause == kTooSmall)
    return format(tr("The donor is too small. It needs at least %d × %d pixels."), kSmallestDonor,
                  kSmallestDonor);
  if (cause == kTooFlat)
    return tr("The donor is too flat: it has no texture to give. Pick a sharper one.");
  return tr(
      "The donor is too small: it has no clear area as large as a few repeats of the "
      "texture. Pick a larger donor, or a smaller size.");
}

std::unique_ptr<Survey> survey(const Picture& picture, const Settings& settings,
                               const Workspace& workspace, const Context& context) try {
  auto matches = std::make_unique<Matches>(
      Donation(picture, workspace.donors, settings.single("size") / kSizePerSigma, context));
  const int donor = matches->donation.main_donor();
  matches->size =
      std::min<double>(kLargestSize, std::round(kSizePerSigma * matches->donation.sigma()));
  matches->finding =
      format(tr("Restoring detail up to %d px, from: %s"), static_cast<int>(matches->size),
             donor < 0 ? tr("The rest of this layer") : workspace.donors[donor].name.c_str());
  return matches;
} catch (const UnfitDonor& unfit) {
  throw Error(refusal_for(unfit.cause));
} catch (const NothingToDrawFrom&) {
  throw Error(refusal_for(UnfitDonor::Cause::kTooSmall));
}

Result run(const Request& request, const Context& context) {
  Split result{.area = request.region};
  const Image texture = static_cast<const Matches&>(*request.survey)
                            .donation.texture(request.picture, result.area, context);
  Image& level = result.levels.emplace_back(request.picture.read(result.area, context.quiet()));
  for (int c = 0; c < level.channels(); ++c)
    transform_into(level[c], context.quiet(), std::minus(), level[c],
                   texture[c % texture.channels()]);
  return Addition{std::move(result)};
}

}  // namespace

const Filter& donate() {
  static const Filter filter{
      .name = "donate",
      .label = N_("_Donate Texture..."),
      .summary = N_("Restore fine texture to a blurred or retouched area, from a donor"),
      .help =
          N_("Select the area. Piece by piece, the most similar place of the donor is turned to "
             "fit, and only its fine texture is added, as a new layer. Colour and shading stay."),
      .menu = Menu::kPapers,
      .parameters =
          {{.name = "donor",
            .label = N_("_Donor"),
            .tooltip = N_("A layer with the sharp texture, or a group of such layers to choose "
                          "from. With none, the rest of the same layer is the donor."),
            .kind = Kind::kLayer,
            .initial = -1,
            .min = -1,
            .max = INT32_MAX,
            .stage = Stage::kSurvey},
           {.name = "amount",
            .label = N_("A_mount"),
            .tooltip = N_("1 matches the contrast that the area has lost. More or less than that "
                          "adds stronger or fainter texture."),
            .initial = 1,
            .max = 4,
            .slider_max = 2,
            .sets_amount = true,
            .stage = Stage::kFinish},
           automatic_size_parameter(
               N_("The width in pixels of the largest detail that the area has "
                  "lost. 0 measures it.")),
           added_in(2, merged_parameter())},
      .presets = {{"subtle", N_("Subtle"), {{"amount", "0.6"}}}},
      .settings_title = N_("Where it comes from"),
      .writes = WritesAddition{[](const Settings& settings) {
        return Parts{{"texture", tr("Donated texture"), 1 + settings.real("amount")}};
      }},
      .survey_share = 0.85,
      .revisions = {{.planes = [](const Settings&, int channels) { return channels + 13; },
                     .survey = survey,
                     .run = run}}};
  return filter;
}

}  // namespace strata::filters
