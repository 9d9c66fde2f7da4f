// One setting of a filter. Procedure arguments, dialog controls, command-line flags, GEGL
// properties and the reference page are all made from this.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "common/image/pin.h"

namespace strata {

class Settings;

enum class Kind { kInteger, kReal, kToggle, kChoice, kLayer, kPoints };

// The earliest work that a change of the parameter makes stale.
enum class Stage { kSurvey, kMethod, kFinish };

struct Choice {
  const char* name;
  const char* label;
};

// Labels and tooltips are untranslated; a label has a mnemonic.
struct Parameter {
  const char* name;
  const char* label;
  const char* tooltip;
  Kind kind = Kind::kReal;
  // A toggle's value is 0 or 1, and a choice's is an index into `choices`. A layer's is GIMP's id
  // for it, or −1. Points are no number; see Settings::points().
  double initial = 0;
  double min = 0;
  double max = 1;
  // Where the slider ends, if before `max`. Larger values can still be typed.
  double slider_max = 0;
  int digits = 2;
  // An integer may have some too. They are then its only values, and their names are numbers.
  std::vector<Choice> choices;
  bool advanced = false;
  bool zero_is_automatic = false;
  // It says how much of the texture there is to be, and not what texture is. Those come first.
  bool sets_amount = false;
  Stage stage = Stage::kMethod;
  // The first of the filter's procedures that takes it; see added_in().
  int edition = 1;
  // It is about the image's layers, of which a live filter knows nothing.
  bool needs_layers = false;
  // It is in no preset, like a layer and points.
  bool of_this_image = false;
  // The name of the extra layer that this toggle asks for.
  const char* map_label = nullptr;
  // Whether the control is live with these settings, and whether it is there. Empty means always.
  std::function<bool(const Settings&)> applies;
  std::function<bool(const Settings&)> shown;

  // Such a value is in no preset.
  bool belongs_to_picture() const {
    return of_this_image || kind == Kind::kLayer || kind == Kind::kPoints;
  }

  double slider_end() const { return slider_max > 0 ? slider_max : max; }

  // Where a value stands among the choices, or −1.
  int choice_of(double value) const;

  // What the arrow keys add.
  double step() const;

  // Throws an Error that says which values are allowed.
  void check(double value) const;
  // Values as scripts and saved settings spell them, whatever the locale. parse() checks, and
  // also takes a decimal comma.
  double parse(std::string_view text) const;
  std::string spell(double value) const;
  // "x,y x,y …".
  Pins parse_points(std::string_view text) const;
  // "2 to 199", "layers, adjusted", "true, false".
  std::string allowed() const;
};

// For a parameter that a released filter gains. It goes last, and its edition is one more than any
// that has been released: a GIMP 2.10 script passes every argument, so there each edition is a
// procedure of its own.
inline Parameter added_in(int edition, Parameter parameter) {
  parameter.edition = edition;
  return parameter;
}

std::string spell_points(const Pins& pins);

// A translated label without its mnemonic or ellipsis.
std::string plain_label(const char* label);

// The parameters that mean the same in every filter.
inline constexpr int kLargestSize = 199;
Parameter size_parameter(int initial, Stage stage = Stage::kMethod);
// With 0, the default, for a size that is measured.
Parameter automatic_size_parameter(const char* tooltip);
Parameter iterations_parameter(int initial);
Parameter output_parameter();
Parameter gain_parameter(double initial = 0);
Parameter colour_parameter(Stage stage);
Parameter wrap_parameter();
Parameter merged_parameter();
// A bilateral filter's σr.
Parameter tolerance_parameter(double initial);
Parameter sharpness_parameter(double initial);
Parameter guidance_parameter();
Parameter edges_parameter();
// Asks for the map `name` as an extra, hidden layer.
Parameter map_parameter(const char* name, const char* layer_label, const char* label,
                        const char* tooltip);

// The side of a window for a `size`: an even size acts as the next odd one.
constexpr int window_for(int size) { return size | 1; }

}  // namespace strata
