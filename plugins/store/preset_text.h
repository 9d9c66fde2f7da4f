// The lines of a presets file. People type into it, so it is read leniently, and a change leaves
// all other lines as they are.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace strata::store {

class PresetText {
 public:
  struct Entry {
    int line = 0;     // From 1.
    std::string key;  // Spelt as a parameter's name is.
    std::optional<std::string> value;
  };
  struct Section {
    std::string name;  // Empty for what comes before the first.
    std::vector<Entry> entries;
  };

  explicit PresetText(std::string_view text);

  // Those of one name are one.
  std::vector<Section> sections() const;

  // Gives a section just these keys and values. Its comments stay.
  void put(const std::string& name, std::vector<std::pair<std::string, std::string>> values);
  void remove(const std::string& name);
  std::string text() const;

 private:
  struct Line {
    std::string text;
    std::string section;
    bool is_heading = false;
    std::optional<Entry> entry;
    std::string comment;  // After an entry, with the space before it.
  };

  std::vector<Line> lines_;
  std::string line_end_;
};

}  // namespace strata::store
