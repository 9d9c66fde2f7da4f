// The one description of a filter.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/description/parameter.h"
#include "common/description/result.h"
#include "common/description/settings.h"
#include "common/description/workspace.h"
#include "common/description/writes.h"
#include "common/image/soft_mask.h"
#include "common/image/tiled_picture.h"

namespace strata {

// What a filter measures once over the whole selection. A preview and the final render share it,
// which is why they match.
struct Survey {
  virtual ~Survey() = default;

  std::string finding;           // A line for the dialog; translated.
  double size = 0;               // The `size` in force, if that can be automatic.
  Rect frame;                    // What is visible, if the filter takes that for the picture.
  std::vector<double> spectrum;  // For the dialog's plot.
  std::shared_ptr<const SoftMask> meant;  // The texture that was pointed at, if one was.
  bool changes_nothing = false;           // Whether the result is known to be the picture.
  // For the dialog, of a filter that has one: an RGB square, from 0 to 1.
  static constexpr int kIllustrationSide = 256;
  Image illustration;
};

// A handle on that plot: a parameter that is a time, and the time that is in force.
struct Mark {
  const char* parameter;
  double time;
};

struct Request {
  const Picture& picture;
  Rect region;  // The pixels that are wanted.
  const Settings& settings;
  const Survey* survey;  // From the filter's own survey function, if it has one.
  // A preview's place for what the filter wants to find again. It is emptied with the survey.
  Memo* memo = nullptr;
};

// What a selection means to a filter.
enum class Selecting {
  kLimits,
  kMarksHoles,   // They may lie far apart, and are judged against their surroundings.
  kGivesSample,  // The filter works on all of the picture, and the selection need not touch that.
};

// A wheel in the dialog that shows which hue stands for which direction.
struct Legend {
  const char* text = nullptr;
  int directions = 0;
};

// The GEGL operation strata:NAME, which gives a filter's adjusted layer. Users' files name it, and
// it is rendered anew whenever they are opened, so its look never changes.
struct LiveOperation {
  const char* name = nullptr;
  // Whether the number of its revision is stored with it. In the first release it was not.
  bool stores_revision = false;
  const char* menu_label = nullptr;  // In GIMP 3.
};

// Something more that the preview can show, and that is no layer.
struct SurveyView {
  const char* label = nullptr;
  // `rect` of the picture, as RGB from 0 to 1.
  Image (*paint)(const Picture&, const Rect& rect, const Survey&, const Context&) = nullptr;
};

// The texture that a filter's points mean.
struct Meant {
  std::shared_ptr<const SoftMask> mask;
  float automatic_size;
};

// How a filter with points takes clicks.
struct Pointing {
  const char* hint = nullptr;
  // The parameter that a plain click adds to, if that is not always `like`. The survey may be null.
  const char* (*parameter_at)(const Survey*, const Pin&) = nullptr;
  // Only for a filter whose result the points limit to one texture.
  Meant (*limit)(const Picture&, const Settings&, const Workspace&, const Context&) = nullptr;
  // Only for one that cannot run without any: what to do first, translated; or null.
  const char* (*lack)(const Picture&, const Settings&) = nullptr;
};

// What an adjusted layer gets besides its textures' gains.
struct Finish {
  float colour = 1;  // Multiplies the gains for the textures' colour alone.
  bool protects_tones = false;
  bool dithers = false;  // Against the steps that 8 bits leave in a calmed sky.

  bool operator==(const Finish&) const = default;
};

// One look of a filter: all that decides its pixels.
struct Revision {
  // How many planes of the selection's size `run` needs at its peak, for `channels` channels.
  int (*planes)(const Settings&, int channels);

  // Only for a local filter: one whose result in a region depends on nothing farther away.
  Reach (*reach)(const Settings&) = nullptr;
  // Only for a nearly local one, with a survey that hardly moves when the picture is painted on:
  // how far around it a change still shows.
  int (*influence)(const Settings&, const Rect& bounds) = nullptr;
  std::unique_ptr<Survey> (*survey)(const Picture&, const Settings&, const Workspace&,
                                    const Context&) = nullptr;
  Result (*run)(const Request&, const Context&);
  Finish (*finish)(const Settings&) = nullptr;
  Neighbours neighbours = Neighbours::kByEachSide;  // With `wrap`.
};

// The defaults, but for these values. The name is a promise to the command's users.
struct Preset {
  const char* name;
  const char* label;
  std::vector<std::pair<const char*, const char*>> values;
};

// The parts of Filters ▸ Texture, in their order.
enum class Menu { kEveryday, kPapers, kMethods };

// The texts are untranslated.
struct Filter {
  const char* name;
  const char* label;  // The menu entry, with its mnemonic and ellipsis.
  const char* summary;
  const char* help;
  Menu menu = Menu::kEveryday;
  const char* second_menu = nullptr;  // GIMP's path to another that has it.
  // The order is that of the procedure's arguments, and is a promise to scripts.
  std::vector<Parameter> parameters;
  std::vector<Preset> presets;

  // Over the settings that say no amount, if those do not say what counts as texture.
  const char* settings_title = nullptr;

  Writes writes;
  Selecting selecting = Selecting::kLimits;
  LiveOperation live;

  double survey_share = 0.15;  // Of a run's time.
  // For a preview's draft: the settings that give about the same look in a part of the picture
  // after so many halvings, if there are any. It may change the workspace's size to go with them.
  std::optional<Settings> (*shrunk)(const Settings&, const Rect& bounds, int octaves,
                                    Workspace&) = nullptr;
  std::vector<Mark> (*marks)(const Settings&, const Survey&) = nullptr;
  const char* illustration = nullptr;  // What the survey's shows, if it makes one.
  Legend legend;
  SurveyView view;
  Pointing pointing;
  // The oldest first. Only a stored live filter uses any but the last; see Settings::revision().
  std::vector<Revision> revisions;

  int newest_edition() const { return parameters.empty() ? 1 : parameters.back().edition; }
  // GIMP 3 has only the first, which takes every parameter.
  std::string procedure(int edition = 1) const;
};

// The parameter that takes a layer, or null. A filter has at most one.
const Parameter* layer_parameter(const Filter& filter);

// The bytes that filtering this region takes at its peak.
int64_t memory_for(const Settings& settings, const Picture& picture, const Rect& region);

// The filter's `survey`, of the texture that the points mean. Null for a filter that has none.
// Throws an Error for a point that is on no pixel.
std::unique_ptr<Survey> survey_picture(const Picture& picture, const Settings& settings,
                                       const Context& context, const Workspace& workspace = {});

// The filter's `run`, with what `wrap` asks for around it, and with the mask of that texture.
Result compute(const Request& request, const Context& context);

// Surveys the picture and filters all of its worked_area(). `on_survey` hears of the survey, if
// any.
Result apply(const Picture& picture, const Settings& settings, const Context& context,
             const Workspace& workspace = {},
             const std::function<void(const Survey&)>& on_survey = {});

}  // namespace strata
