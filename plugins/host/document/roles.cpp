#include "plugins/host/document/roles.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "plugins/host/support.h"

namespace strata::host {
namespace {

constexpr const char* kRoleParasite = "strata-role";
constexpr std::array<std::string_view, 6> kRoleNames{"",        "split", "structure",
                                                     "texture", "paint", "helper"};

}  // namespace

void set_role(LayerRef layer, Role role) {
  if (role == role_of(layer)) return;
  if (role == Role::kNoRole)
    return require(gimp_item_detach_parasite(as_item(layer), kRoleParasite));
  const std::string_view name = kRoleNames.at(static_cast<size_t>(role));
  GimpParasite* parasite = gimp_parasite_new(
      kRoleParasite, GIMP_PARASITE_PERSISTENT | GIMP_PARASITE_UNDOABLE, name.size(), name.data());
  const bool attached = gimp_item_attach_parasite(as_item(layer), parasite);
  gimp_parasite_free(parasite);
  require(attached);
}

Role role_of(LayerRef layer) {
  // Asking for one that is not there would be an error.
  if (std::ranges::count(parasite_names(layer), kRoleParasite) == 0) return Role::kNoRole;
  GimpParasite* parasite = gimp_item_get_parasite(as_item(layer), kRoleParasite);
  if (parasite == nullptr) return Role::kNoRole;
  const auto* found = std::ranges::find(
      kRoleNames, std::string_view(static_cast<const char*>(parasite->data), parasite->size));
  gimp_parasite_free(parasite);
  return found == kRoleNames.end() ? Role::kNoRole : static_cast<Role>(found - kRoleNames.begin());
}

}  // namespace strata::host
