// A network's layers in a model file. docs/models.md has the formats.
#pragma once

#include <span>
#include <string_view>

#include "common/base/model_file.h"
#include "common/network/layer.h"

namespace strata {

// That of a file which describes its own layers.
inline constexpr const char* kNetworkTag = "NETW";

// One scale of a U-Net. Each is half the size of the one before.
struct Storey {
  int width;   // Channels.
  int before;  // 3×3 layers on the way down,
  int after;   // and on the way up.
};

// What a method expects of a model file.
struct NetworkKind {
  ModelKind model;
  int inputs;
  int outputs;
  int halvings = 0;  // From the input's size to the output's.
  // Only for the files of releases 1 and 2, which hold nothing but the weights of such a U-Net. A
  // file that describes itself can take the place of one.
  std::span<const Storey> storeys = {};
  Products products = storeys.empty() ? Products::kWholeIfQuicker : Products::kFloat;

  // The sides of that U-Net's input are multiples of this.
  constexpr int grain() const { return 1 << (storeys.size() - 1); }
};

// Throws an Error unless the layers fit each other and the kind.
std::vector<Layer> read_layers(const NetworkKind& kind, std::string_view file);

}  // namespace strata
