// A network's layers in a model file. docs/models.md has the format.
#pragma once

#include <string_view>

#include "common/base/model_file.h"
#include "common/network/layer.h"

namespace strata {

// What a method expects of a model file.
struct NetworkKind {
  const char* file_name;
  int inputs;
  int outputs;
  int halvings = 0;  // From the input's size to the output's.
  Products products = Products::kWholeIfQuicker;

  constexpr ModelKind model() const { return {file_name, "NETW", 1}; }
};

// Throws an Error unless the layers fit each other and the kind.
std::vector<Layer> read_layers(const NetworkKind& kind, std::string_view file);

}  // namespace strata
