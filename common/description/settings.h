#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "common/description/parameter.h"

namespace strata {

struct Filter;
struct Revision;

// The name of a parameter that shared code may ask any filter for. A misspelling does not compile,
// where it would otherwise pass for a filter that lacks the parameter.
struct SharedName {
  consteval SharedName(const char* text) : name(text) {
    constexpr std::array<std::string_view, 9> kShared{
        "output", "gain", "channels", "bands", "wrap", "revision", "mask", "helpers", "merged"};
    if (std::ranges::find(kShared, name) == kShared.end()) throw "not a shared parameter";
  }
  std::string_view name;
};

// A value for each parameter of one filter. The values are always in range.
class Settings {
 public:
  // The defaults.
  explicit Settings(const Filter& filter);

  const Filter& filter() const { return *filter_; }
  // The one that a live filter has stored, and otherwise the newest. One from a later release reads
  // as the newest too; see from_the_future().
  const Revision& revision() const;
  bool from_the_future() const;
  bool has(SharedName shared) const;

  // These throw an Error for an unknown name, or for a value that the parameter does not allow.
  Settings& set(std::string_view name, double value);
  Settings& set(std::string_view name, std::string_view text);
  Settings& set_points(std::string_view name, Pins pins);

  double real(std::string_view name) const { return values_[index_of(name)]; }
  float single(std::string_view name) const { return static_cast<float>(real(name)); }
  int integer(std::string_view name) const { return static_cast<int>(real(name)); }
  bool toggle(std::string_view name) const { return real(name) != 0; }
  const Pins& points(std::string_view name) const { return points_[index_of(name)]; }
  // The value as text; for a choice, its name.
  std::string text(std::string_view name) const;
  // Whether a choice is this one. It throws for an unknown choice too.
  bool is(std::string_view name, std::string_view choice) const;

  // Whether the filter writes one adjusted layer in place of a split.
  bool adjusted() const;
  bool merged() const { return has("merged") && toggle("merged"); }
  bool wraps() const { return has("wrap") && toggle("wrap"); }

  // Whether work of `stage` that was done with `other` holds for these settings too.
  bool same_through(Stage stage, const Settings& other) const;

  // Lines of NAME=VALUE, without the points. Loading skips what it does not know or allow, so that
  // settings saved by one release load in another.
  std::string save() const;
  void load(std::string_view saved);

 private:
  size_t index_of(std::string_view name) const;

  const Filter* filter_;
  std::vector<double> values_;
  std::vector<Pins> points_;
};

}  // namespace strata
