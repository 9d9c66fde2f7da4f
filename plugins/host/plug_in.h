// What the main() of any other plug-in than a filter calls.
#pragma once

#include <span>
#include <string>

#include "plugins/host/gimp.h"
#include "plugins/host/serve.h"

namespace strata::host {

// A menu entry that has no settings and acts at once. The texts are untranslated.
struct Action {
  const char* procedure;
  const char* label;
  const char* summary;
  const char* help;
  // Returns the layers that it changed.
  std::vector<LayerRef> (*run)(ImageRef image, std::span<const DrawableRef> drawables);
};
int serve(const Action& action, int argc, char** argv);

// A procedure with no menu entry that takes one string. `run` may throw.
struct Service {
  const char* procedure;
  const char* summary;
  void (*run)(const std::string& argument);
};
int serve(const Service& service, int argc, char** argv);

}  // namespace strata::host
