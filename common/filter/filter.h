// The one description of a filter.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "common/filter/parameter.h"
#include "common/filter/picture.h"
#include "common/filter/settings.h"

namespace strata {

// What a filter measures once over the whole selection. A preview and the final render share it,
// which is why they match.
struct Survey {
  virtual ~Survey() = default;
};

struct Request {
  const Picture& picture;
  Rect region;  // The pixels that are wanted.
  const Settings& settings;
  const Survey* survey;  // From the filter's own survey function, if it has one.
};

struct Result {
  Rect area;  // Where the images lie in the picture; at least the requested region.
  // Ever smoother versions of the picture, one for each texture. The last is the structure.
  std::vector<Image> levels;
  std::map<std::string, Image> maps;
};

// A texture layer or a map.
struct Part {
  std::string id;     // In file names.
  std::string label;  // The layer's name; translated.
  double gain = 1;    // A texture's weight in the adjusted layer.
};

// The one texture of most filters, weighted by `gain` if they have that.
std::vector<Part> single_texture(const Settings& settings);
// The maps whose toggles are on.
std::vector<Part> requested_maps(const Settings& settings);

// The texts are untranslated.
struct Filter {
  const char* name;
  const char* label;  // The menu entry, with its mnemonic and ellipsis.
  const char* summary;
  const char* help;
  bool in_methods_menu = false;
  // The order is that of the procedure's arguments, and is a promise to scripts.
  std::vector<Parameter> parameters;

  // Whether a region's result is that of the whole, and not only close to it.
  bool local = false;

  std::vector<Part> (*textures)(const Settings&) = single_texture;
  std::vector<Part> (*maps)(const Settings&) = requested_maps;
  // How many planes of the selection's size `run` needs at its peak, for `channels` channels.
  int (*planes)(const Settings&, int channels);

  std::unique_ptr<Survey> (*survey)(const Picture&, const Settings&, const Context&) = nullptr;
  Result (*run)(const Request&, const Context&);

  std::string procedure() const { return std::string("plug-in-strata-") + name; }
};

// Surveys the picture and filters its whole selection.
Result apply(const Picture& picture, const Settings& settings, const Context& context);

// The ids of the layers that hold pixels, in the order in which the procedure returns them.
std::vector<std::string> layer_ids(const Settings& settings);

}  // namespace strata
