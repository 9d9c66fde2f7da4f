// Texts made from the filters' descriptions.
#pragma once

#include <string>

#include "common/description/filter.h"

namespace strata::batch {

std::string general_help();
std::string filter_help(const Filter& filter);
// docs/reference.md.
std::string reference_page();

}  // namespace strata::batch
