// What the main() of any other plug-in than a filter calls.
#pragma once

#include <span>
#include <string>

#include "plugins/host/gimp.h"
#include "plugins/host/serve.h"

namespace strata::host {

// Offers a menu entry that acts at once. Its description has only its texts, and it returns
// the layers that it changed.
using Action = std::vector<LayerRef> (*)(ImageRef image, std::span<const DrawableRef> drawables);
int serve(const Filter& description, Action action, int argc, char** argv);

// A procedure with no menu entry that takes one string. `run` may throw.
struct Service {
  const char* procedure;
  const char* summary;
  void (*run)(const std::string& argument);
};
int serve(const Service& service, int argc, char** argv);

}  // namespace strata::host
