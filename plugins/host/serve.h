// What a filter's main() calls. gimp2/ and gimp3/ each implement it.
#pragma once

#include "common/descriptions.h"

namespace strata::host {

// Offers a filter as a procedure and a menu entry.
int serve(const Filter& filter, int argc, char** argv);

}  // namespace strata::host
