#include "common/description/settings.h"

#include <algorithm>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/description/filter.h"

namespace strata {

Settings::Settings(const Filter& filter) : filter_(&filter), points_(filter.parameters.size()) {
  for (const Parameter& parameter : filter.parameters) values_.push_back(parameter.initial);
}

bool Settings::has(SharedName shared) const {
  return std::ranges::any_of(filter_->parameters, [shared](const Parameter& parameter) {
    return parameter.name == shared.name;
  });
}

size_t Settings::index_of(std::string_view name) const {
  std::string names;
  for (size_t i = 0; i < values_.size(); ++i) {
    if (filter_->parameters[i].name == name) return i;
    names += (i == 0 ? "" : ", ") + std::string(filter_->parameters[i].name);
  }
  throw Error(format(tr("%s has no setting \"%s\". It has: %s."), filter_->name,
                     std::string(name).c_str(), names.c_str()));
}

Settings& Settings::set(std::string_view name, double value) {
  const size_t index = index_of(name);
  filter_->parameters[index].check(value);
  values_[index] = value;
  return *this;
}

Settings& Settings::set(std::string_view name, std::string_view text) {
  const Parameter& parameter = filter_->parameters[index_of(name)];
  return parameter.kind == Kind::kPoints ? set_points(name, parameter.parse_points(text))
                                         : set(name, parameter.parse(text));
}

Settings& Settings::set_points(std::string_view name, Pins pins) {
  points_[index_of(name)] = std::move(pins);
  return *this;
}

std::string Settings::text(std::string_view name) const {
  const size_t index = index_of(name);
  const Parameter& parameter = filter_->parameters[index];
  return parameter.kind == Kind::kPoints ? spell_points(points_[index])
                                         : parameter.spell(values_[index]);
}

bool Settings::is(std::string_view name, std::string_view choice) const {
  const size_t index = index_of(name);
  return values_[index] == filter_->parameters[index].parse(choice);
}

const Revision& Settings::revision() const {
  return has("revision") && !from_the_future() ? filter_->revisions[integer("revision") - 1]
                                               : filter_->revisions.back();
}

bool Settings::from_the_future() const {
  return has("revision") && integer("revision") > std::ssize(filter_->revisions);
}

bool Settings::adjusted() const { return has("output") ? is("output", "adjusted") : has("gain"); }

bool Settings::same_through(Stage stage, const Settings& other) const {
  if (filter_ != other.filter_) return false;
  for (size_t i = 0; i < values_.size(); ++i) {
    if (filter_->parameters[i].stage > stage) continue;
    if (values_[i] != other.values_[i] || points_[i] != other.points_[i]) return false;
  }
  return true;
}

std::string Settings::save() const {
  std::string saved;
  for (const Parameter& parameter : filter_->parameters) {
    if (parameter.kind != Kind::kPoints)
      saved += std::string(parameter.name) + '=' + text(parameter.name) + '\n';
  }
  return saved;
}

void Settings::load(std::string_view saved) {
  while (!saved.empty()) {
    const std::string_view line = saved.substr(0, saved.find('\n'));
    saved.remove_prefix(std::min(saved.size(), line.size() + 1));
    const size_t equals = line.find('=');
    if (equals == std::string_view::npos) continue;
    try {
      set(line.substr(0, equals), line.substr(equals + 1));
    } catch (const Error&) {
      continue;
    }
  }
}

}  // namespace strata
