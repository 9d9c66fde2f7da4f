#include "common/description/parameter.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/description/settings.h"

namespace strata {
namespace {

std::string spell_number(double value) {
  std::array<char, 32> text{};
  char* end =
      std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::general, 15)
          .ptr;
  return {text.data(), end};
}

[[noreturn]] void refuse(const Parameter& parameter, const std::string& value) {
  const char* pattern = tr("\"%s\" cannot be %s. Use one of: %s.");
  if (parameter.kind == Kind::kInteger && parameter.choices.empty()) {
    pattern = tr("\"%s\" cannot be %s. Use a whole number from %s.");
  } else if (parameter.kind == Kind::kReal) {
    pattern = tr("\"%s\" cannot be %s. Use a number from %s.");
  } else if (parameter.kind == Kind::kPoints) {
    pattern = tr("\"%s\" cannot be %s. Use %s.");
  }
  throw Error(format(pattern, parameter.name, value.c_str(), parameter.allowed().c_str()));
}

}  // namespace

double Parameter::step() const {
  return kind == Kind::kInteger ? 1 : std::min(0.1, std::pow(10, 1 - digits));
}

int Parameter::choice_of(double value) const {
  if (kind == Kind::kChoice) return static_cast<int>(value);
  const auto found = std::ranges::find(choices, spell_number(value), &Choice::name);
  return found == choices.end() ? -1 : static_cast<int>(found - choices.begin());
}

void Parameter::check(double value) const {
  if (kind == Kind::kInteger && !choices.empty() && choice_of(value) < 0)
    refuse(*this, spell_number(value));
  const double last = kind == Kind::kChoice ? static_cast<double>(choices.size()) - 1 : max;
  const bool whole_if_needed = kind == Kind::kReal || value == std::floor(value);
  if (!(value >= min && value <= last && whole_if_needed)) refuse(*this, spell_number(value));
}

double Parameter::parse(std::string_view text) const {
  if (kind == Kind::kChoice) {
    for (size_t i = 0; i < choices.size(); ++i) {
      if (text == choices[i].name) return static_cast<double>(i);
    }
  } else if (kind == Kind::kToggle && (text == "true" || text == "yes")) {
    return 1;
  } else if (kind == Kind::kToggle && (text == "false" || text == "no")) {
    return 0;
  } else {
    std::string number(text.substr(text.starts_with('+') ? 1 : 0));
    // In a whole number a comma is more likely to mark the thousands, and is refused.
    if (kind == Kind::kReal) std::ranges::replace(number, ',', '.');
    const char* end = number.data() + number.size();
    double value = 0;
    const auto [stop, failure] = std::from_chars(number.data(), end, value);
    if (failure == std::errc() && stop == end) {
      check(value);
      return value;
    }
  }
  refuse(*this, '"' + std::string(text) + '"');
}

Pins Parameter::parse_points(std::string_view text) const {
  std::string_view rest = text;
  const auto skip = [&rest](std::string_view letters) {
    const size_t count = std::min(rest.size(), rest.find_first_not_of(letters));
    rest.remove_prefix(count);
    return count;
  };
  const auto take_number = [&rest](int& pixel) {
    double value = 0;
    const auto [stop, failure] =
        std::from_chars(rest.data(), rest.data() + rest.size(), value, std::chars_format::fixed);
    if (failure != std::errc() || !(std::abs(value) < 1e9)) return false;
    rest.remove_prefix(stop - rest.data());
    pixel = static_cast<int>(std::floor(value));
    return true;
  };
  constexpr std::string_view kBetween = " ;\t\r\n";
  Pins pins;
  for (skip(kBetween); !rest.empty();) {
    Pin& pin = pins.emplace_back();
    bool sound = take_number(pin.x);
    skip(" ");
    sound = sound && skip(",") == 1;
    skip(" ");
    if (!sound || !take_number(pin.y) || (skip(kBetween) == 0 && !rest.empty()))
      refuse(*this, '"' + std::string(text) + '"');
  }
  return pins;
}

std::string spell_points(const Pins& pins) {
  std::string text;
  for (const Pin& pin : pins) text += format(text.empty() ? "%d,%d" : " %d,%d", pin.x, pin.y);
  return text;
}

std::string Parameter::spell(double value) const {
  if (kind == Kind::kPoints) return "\"\"";
  if (kind == Kind::kChoice) return choices[static_cast<size_t>(value)].name;
  if (kind == Kind::kToggle) return value != 0 ? "true" : "false";
  return spell_number(value);
}

std::string Parameter::allowed() const {
  if (kind == Kind::kToggle) return "true, false";
  if (kind == Kind::kLayer) return tr("a layer, or for the command a file");
  if (kind == Kind::kPoints) return tr("points in the layer's pixels, such as 410,300 95,120");
  if (choices.empty()) return format(tr("%s to %s"), spell(min).c_str(), spell(max).c_str());
  std::string names;
  for (const Choice& choice : choices)
    names += (names.empty() ? "" : ", ") + std::string(choice.name);
  return names;
}

std::string plain_label(const char* label) {
  std::string text = tr(label);
  const auto drop_ending = [&text](std::string_view ending) {
    if (text.ends_with(ending)) text.resize(text.size() - ending.size());
  };
  // German has a space before its ellipsis, which may be one that does not break.
  for (const std::string_view ending : {"...", "…", " ", "\u00A0"}) drop_ending(ending);
  // Chinese and Japanese append the mnemonic, alone in brackets. In "(_gain)" it begins a word.
  constexpr size_t kAppendedLength = std::string_view("(_A)").size();
  if (const size_t at = text.rfind("(_");
      at != std::string::npos && at + kAppendedLength == text.size() && text.ends_with(')'))
    text.resize(at);
  std::erase(text, '_');
  return text;
}

Parameter size_parameter(int initial, Stage stage) {
  return {.name = "size",
          .label = N_("Texture si_ze"),
          .tooltip = N_("The width in pixels of one thread, dot or tile. Patterns up to this size "
                        "become texture; larger shapes stay."),
          .kind = Kind::kInteger,
          .initial = static_cast<double>(initial),
          .min = 2,
          .max = kLargestSize,
          .slider_max = 99,
          .stage = stage};
}

Parameter automatic_size_parameter(const char* tooltip) {
  Parameter size = size_parameter(0, Stage::kSurvey);
  size.min = 0;
  size.zero_is_automatic = true;
  size.tooltip = tooltip;
  return size;
}

Parameter iterations_parameter(int initial) {
  return {.name = "iterations",
          .label = N_("Pass_es"),
          .tooltip = N_("More passes remove stronger texture, and flatten the picture more."),
          .kind = Kind::kInteger,
          .initial = static_cast<double>(initial),
          .min = 1,
          .max = 20,
          .slider_max = 10};
}

Parameter output_parameter() {
  return {.name = "output",
          .label = N_("_Make"),
          .tooltip = N_("Separate layers that add up to the picture, or one layer with the texture "
                        "already changed."),
          .kind = Kind::kChoice,
          .choices = {{"layers", N_("Structure and texture layers")},
                      {"adjusted", N_("One adjusted layer")}},
          .sets_amount = true,
          .stage = Stage::kFinish,
          .needs_layers = true};
}

Parameter gain_parameter(double initial) {
  return {.name = "gain",
          .label = N_("Amount (_gain)"),
          .tooltip = N_("How much texture the adjusted layer gets: 0 removes it, 1 keeps it, more "
                        "enhances it, and -1 inverts it."),
          .initial = initial,
          .min = -2,
          .max = 10,
          .slider_max = 4,
          .sets_amount = true,
          .stage = Stage::kFinish};
}

Parameter colour_parameter(Stage stage) {
  return {
      .name = "channels",
      .label = N_("Te_xture in"),
      .tooltip = N_("With brightness alone, colour stays in the structure, so enhancing does "
                    "not raise colour noise."),
      .kind = Kind::kChoice,
      .choices = {{"colour", N_("Brightness and colour")}, {"brightness", N_("Brightness alone")}},
      .stage = stage};
}

Parameter wrap_parameter() {
  return {
      .name = "wrap",
      .label = N_("Seamless tile"),
      .tooltip =
          N_("The layer is a tile whose opposite borders meet, and the result has no seam either."),
      .kind = Kind::kToggle};
}

Parameter merged_parameter() {
  return {.name = "merged",
          .label = N_("Sample merged"),
          .tooltip = N_("Works on all that the image shows, and not on the selected layer. The "
                        "result goes on top."),
          .kind = Kind::kToggle,
          .stage = Stage::kSurvey,
          .needs_layers = true,
          .of_this_image = true};
}

Parameter tolerance_parameter(double initial) {
  return {.name = "tolerance",
          .label = N_("Colour _tolerance"),
          .tooltip = N_("Colours that differ by less than this are blended. Higher values smooth "
                        "more, and lose faint edges."),
          .initial = initial,
          .min = 0.005,
          .max = 1,
          .slider_max = 0.3,
          .digits = 3,
          .advanced = true};
}

Parameter sharpness_parameter(double initial) {
  return {.name = "sharpness",
          .label = N_("Edge s_harpness"),
          .tooltip = N_("Higher values keep fainter edges crisp, but can make steps in smooth "
                        "shading."),
          .initial = initial,
          .max = 200,
          .slider_max = 50,
          .digits = 1,
          .advanced = true};
}

Parameter guidance_parameter() {
  return map_parameter("guidance", N_("Guidance"), N_("Add the g_uidance as a layer"),
                       N_("Adds a hidden layer with the simplified picture that tells the filter "
                          "where the edges are."));
}

Parameter edges_parameter() {
  return map_parameter("edges", N_("Edges"), N_("Add the e_dges as a layer"),
                       N_("Adds a hidden layer with the edges that the filter keeps."));
}

Parameter map_parameter(const char* name, const char* layer_label, const char* label,
                        const char* tooltip) {
  return {.name = name,
          .label = label,
          .tooltip = tooltip,
          .kind = Kind::kToggle,
          .advanced = true,
          .needs_layers = true,
          .map_label = layer_label};
}

}  // namespace strata
