#include "plugins/host/document/roles.h"

#include <algorithm>
#include <array>
#include <span>
#include <string_view>

#include "plugins/host/support.h"

namespace strata::host {
namespace {

constexpr const char *kRoleParasite = "strata-role", *kKindParasite = "strata-result",
                     *kTieParasite = "strata-lies-over", *kKeyParasite = "strata-source";
constexpr std::array<std::string_view, 6> kRoleNames{"",        "split", "structure",
                                                     "texture", "paint", "helper"};
constexpr std::array<std::string_view, 5> kKindNames{"", "picture", "overlay", "repair", "part"};
constexpr std::string_view kAllBelow = "all";

// Empty for none.
std::string mark_of(LayerRef layer, const char* name) {
  // Asking for one that is not there would be an error.
  if (std::ranges::count(parasite_names(layer), name) == 0) return "";
  GimpParasite* parasite = gimp_item_get_parasite(as_item(layer), name);
  if (parasite == nullptr) return "";
  std::string text(static_cast<const char*>(parasite->data), parasite->size);
  gimp_parasite_free(parasite);
  return text;
}

void set_mark(LayerRef layer, const char* name, std::string_view text) {
  if (text == mark_of(layer, name)) return;
  if (text.empty()) return require(gimp_item_detach_parasite(as_item(layer), name));
  GimpParasite* parasite = gimp_parasite_new(
      name, GIMP_PARASITE_PERSISTENT | GIMP_PARASITE_UNDOABLE, text.size(), text.data());
  const bool attached = gimp_item_attach_parasite(as_item(layer), parasite);
  gimp_parasite_free(parasite);
  require(attached);
}

// A word of a later release counts as none.
size_t place_of(const std::string& word, std::span<const std::string_view> words) {
  return static_cast<size_t>(std::ranges::find(words, word) - words.begin()) % words.size();
}

}  // namespace

void set_role(LayerRef layer, Role role) {
  set_mark(layer, kRoleParasite, kRoleNames.at(static_cast<size_t>(role)));
}

Role role_of(LayerRef layer) {
  return static_cast<Role>(place_of(mark_of(layer, kRoleParasite), kRoleNames));
}

void set_kind(LayerRef layer, ResultKind kind) {
  set_mark(layer, kKindParasite, kKindNames.at(static_cast<size_t>(kind)));
}

ResultKind kind_of(LayerRef layer) {
  return static_cast<ResultKind>(place_of(mark_of(layer, kKindParasite), kKindNames));
}

void tie_to_source(LayerRef result, LayerRef source) {
  if (source == kNone) return set_mark(result, kTieParasite, kAllBelow);
  // Nothing random, so that the same work gives the same file.
  if (mark_of(source, kKeyParasite).empty()) {
    const ItemRef item = as_item(source);
    set_mark(source, kKeyParasite,
             std::to_string(gimp_item_get_tattoo(item)) + ' ' + take(gimp_item_get_name(item)));
  }
  set_mark(result, kTieParasite, mark_of(source, kKeyParasite));
}

std::optional<std::string> tie_of(LayerRef result) {
  const std::string key = mark_of(result, kTieParasite);
  if (key.empty()) return {};
  return key == kAllBelow ? "" : key;
}

bool has_key(LayerRef layer, const std::string& key) {
  return !key.empty() && mark_of(layer, kKeyParasite) == key;
}

void clear_marks(LayerRef layer) {
  for (const char* name : {kRoleParasite, kKindParasite, kTieParasite, kKeyParasite})
    set_mark(layer, name, "");
}

}  // namespace strata::host
