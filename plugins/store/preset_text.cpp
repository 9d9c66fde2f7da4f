#include "plugins/store/preset_text.h"

#include <glib.h>

#include <algorithm>
#include <array>
#include <span>

namespace strata::store {
namespace {

// With those that a word processor or a web page brings along.
constexpr std::array kSpaces{" ", "\t", "\u00A0", "\u202F", "\u3000", "\u200B", "\uFEFF"};
constexpr std::array kQuotes{"\"", "'", "“", "”", "„", "‘", "’", "«", "»"};

std::string_view without(std::span<const char* const> marks, std::string_view text) {
  for (size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view mark : marks) {
      if (text.starts_with(mark)) text.remove_prefix(mark.size());
      if (text.ends_with(mark)) text.remove_suffix(mark.size());
    }
  }
  return text;
}

// No key or value has these marks in it.
std::string_view before_comment(std::string_view line) {
  return line.substr(0, std::min(line.find_first_of("#;"), line.find("//")));
}

std::string bare(std::string_view text) {
  std::string word(without(kSpaces, without(kQuotes, without(kSpaces, text))));
  for (char& letter : word) letter = g_ascii_tolower(letter);
  for (const auto& [typed, meant] :
       {std::pair<std::string_view, const char*>{"−", "-"}, {"–", "-"}, {"color", "colour"}}) {
    if (const size_t at = word.find(typed); at != std::string::npos)
      word.replace(at, typed.size(), meant);
  }
  return word;
}

PresetText::Entry entry_in(std::string_view line, int number) {
  const size_t sign = line.find_first_of("=:");
  std::string key(without(std::array{"--"}, bare(line.substr(0, sign))));
  if (sign == std::string_view::npos) return {number, key};
  std::ranges::replace_if(
      key, [](char letter) { return letter == '_' || letter == ' '; }, '-');
  return {number, key, bare(line.substr(sign + 1))};
}

// A name may have a comment's marks, and brackets too.
std::string name_in(std::string_view heading) {
  size_t end = heading.find(']');
  while (end != std::string_view::npos &&
         !without(kSpaces, before_comment(heading.substr(end + 1))).empty())
    end = heading.find(']', end + 1);
  const std::string name(without(kSpaces, heading.substr(0, end).substr(1)));
  g_autofree gchar* unescaped = g_uri_unescape_string(name.c_str(), nullptr);
  return unescaped != nullptr && g_utf8_validate(unescaped, -1, nullptr) ? unescaped : name;
}

// Earlier releases allow no square brackets in a name.
std::string heading_for(const std::string& name) {
  g_autofree gchar* escaped = g_uri_escape_string(name.c_str(), " !\"#$&'()*+,/:;<=>?@", TRUE);
  return '[' + std::string(escaped) + ']';
}

}  // namespace

PresetText::PresetText(std::string_view text)
    : line_end_(text.find("\r\n") == std::string_view::npos ? "\n" : "\r\n") {
  for (std::string section; !text.empty();) {
    const std::string_view whole = text.substr(0, text.find_first_of("\r\n"));
    text.remove_prefix(whole.size());
    text.remove_prefix(text.starts_with("\r\n") ? 2 : text.empty() ? 0 : 1);
    const std::string_view trimmed = without(kSpaces, whole);
    const bool is_heading = trimmed.starts_with('[');
    if (is_heading) section = name_in(trimmed);
    Line& line = lines_.emplace_back(Line{std::string(whole), section, is_heading});
    const std::string_view content = without(kSpaces, before_comment(trimmed));
    if (is_heading || content.empty()) continue;
    line.entry = entry_in(content, static_cast<int>(lines_.size()));
    line.comment = trimmed.substr(content.size());
  }
}

std::vector<PresetText::Section> PresetText::sections() const {
  std::vector<Section> all;
  for (const Line& line : lines_) {
    if (!line.is_heading && !line.entry) continue;
    auto section = std::ranges::find(all, line.section, &Section::name);
    if (section == all.end()) section = all.insert(section, {line.section});
    if (line.entry) section->entries.push_back(*line.entry);
  }
  return all;
}

void PresetText::put(const std::string& name,
                     std::vector<std::pair<std::string, std::string>> values) {
  std::vector<Line> lines;
  size_t end = 0;  // Of the section's last heading or entry.
  const auto line_for = [&name](const auto& value, const std::string& comment) {
    return Line{value.first + '=' + value.second + comment, name, false,
                Entry{0, value.first, value.second}, comment};
  };
  for (Line& line : lines_) {
    const bool own = line.section == name && (line.is_heading || line.entry);
    if (own && line.entry) {
      const std::string key = line.entry->key;
      const auto value =
          std::ranges::find_if(values, [&key](const auto& one) { return one.first == key; });
      if (value == values.end()) continue;
      line = line_for(*value, line.comment);
      values.erase(value);
    }
    lines.push_back(std::move(line));
    if (own) end = lines.size();
  }
  if (end == 0) {
    if (!lines.empty() && !lines.back().text.empty()) lines.push_back({"", lines.back().section});
    lines.push_back({heading_for(name), name, true});
    end = lines.size();
  }
  for (const auto& value : values) lines.insert(lines.begin() + end++, line_for(value, ""));
  lines_ = std::move(lines);
}

void PresetText::remove(const std::string& name) {
  // A comment on a line of its own may be about the next section.
  std::erase_if(lines_, [&name](const Line& line) {
    return line.section == name && (line.is_heading || line.entry || line.text.empty());
  });
}

std::string PresetText::text() const {
  std::string text;
  for (const Line& line : lines_) text += line.text + line_end_;
  return text;
}

}  // namespace strata::store
