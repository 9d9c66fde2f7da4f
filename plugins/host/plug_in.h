// What a plug-in's main() calls. gimp2/ and gimp3/ each implement it.
#pragma once

#include <string>

#include "common/description/filter.h"

namespace strata::host {

// Offers a filter as a procedure and a menu entry.
int serve(const Filter& filter, int argc, char** argv);

// A procedure with no menu entry that takes one string. `run` may throw.
struct Service {
  const char* procedure;
  const char* summary;
  void (*run)(const std::string& argument);
};
int serve(const Service& service, int argc, char** argv);

}  // namespace strata::host
