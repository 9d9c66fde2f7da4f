// The submenus of Filters ▸ Texture.
#pragma once

#include <vector>

#include "common/base/text.h"
#include "common/description/filter.h"

namespace strata {

// From Filters down; untranslated.
inline std::vector<const char*> submenus_of(Menu menu) {
  std::vector<const char*> labels{N_("Texture")};
  // TRANSLATORS: GIMP sorts a menu by its labels. This one must sort after all those beside it.
  if (menu != Menu::kEveryday) labels.push_back(N_("Tools from the Papers"));
  if (menu == Menu::kMethods) labels.push_back(N_("Methods"));
  return labels;
}

}  // namespace strata
