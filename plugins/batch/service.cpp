// The part of the `strata` command that runs inside GIMP: load, call the filter, export.
#include <algorithm>
#include <iostream>
#include <optional>

#include "common/base/text.h"
#include "plugins/batch/order.h"
#include "plugins/host/job.h"
#include "plugins/host/plug_in.h"
#include "plugins/host/support.h"

namespace strata::batch {
namespace {

using namespace host;
namespace fs = std::filesystem;

void report(Report kind, size_t index, std::string text) {
  std::ranges::replace(text, '\n', ' ');
  std::cout << '\n' << kReportMark << static_cast<char>(kind) << index << ' ' << text << std::endl;
}

// Files get their names only when all are whole. Renaming also never writes through a link.
class Outputs {
 public:
  explicit Outputs(fs::path stem) : stem_(std::move(stem)) {}
  ~Outputs() {
    std::error_code ignored;
    for (const std::string& ending : endings_) fs::remove(draft(ending), ignored);
  }

  // Where to write the file with this ending to.
  fs::path add(const std::string& ending) { return draft(endings_.emplace_back(ending)); }

  void commit() {
    for (const std::string& ending : endings_) fs::rename(draft(ending), fs::path(stem_) += ending);
  }

 private:
  fs::path draft(const std::string& ending) const { return stem_.parent_path() / (tag_ + ending); }

  fs::path stem_;
  std::string tag_ = ".strata-" + take(g_uuid_string_random());
  std::vector<std::string> endings_;
};

// The layer to filter: the only one, or else a new one that stands in for all.
LayerRef prepare(ImageRef image, size_t index) {
  if (base_type_of(image) == GIMP_INDEXED) {
    require(gimp_image_convert_rgb(image));
    report(Report::kNote, index, tr("The image is indexed, so it was converted to RGB."));
  }
  gimp_selection_none(image);
  if (const LayerRef floating = gimp_image_get_floating_sel(image); floating != kNone) {
    require(gimp_floating_sel_anchor(floating));
  }
  const std::vector<LayerRef> layers = layers_of(image);
  if (layers.size() == 1) return layers[0];

  const LayerRef visible = gimp_layer_new_from_visible(image, image, tr("Visible"));
  require(visible != kNone && gimp_image_insert_layer(image, visible, kNone, 0));
  for (const LayerRef layer : layers) set_visible(layer, false);
  report(Report::kNote, index,
         tr("The image has several layers. What they show was filtered; the XCF keeps them."));
  return visible;
}

// Exports one layer's own pixels, or for no layer what the image shows.
void export_alone(ImageRef image, LayerRef layer, bool alpha, const std::filesystem::path& path) {
  // A duplicate shares the pixels, and brings the precision, profile and resolution along.
  const ScratchImage scratch(gimp_image_duplicate(image));
  const ImageRef copy = scratch.get();
  if (layer == kNone) {
    layer = gimp_layer_new_from_visible(image, copy, "Visible");
    // A layer that is in no image would outlive the copy.
    require(layer != kNone && gimp_image_insert_layer(copy, layer, kNone, 0));
  }
  const std::vector<LayerRef> others = layers_of(copy);
  const Pixels pixels = with_alpha(read_pixels(as_drawable(layer)), alpha);
  const LayerRef only = new_layer(copy, "Layer", pixels.rect(), alpha);
  write_buffer(pixels, buffer_of(as_drawable(only)).get());
  require(gimp_image_insert_layer(copy, only, kNone, 0));
  for (const LayerRef other : others) gimp_image_remove_layer(copy, other);
  gimp_image_resize_to_layers(copy);
  export_png(copy, only, path);
}

bool has_alpha(LayerRef layer) { return gimp_drawable_has_alpha(as_drawable(layer)); }

// Whether the image that has only this layer shows no transparency.
bool covers_image(ImageRef image, LayerRef layer) {
  return !has_alpha(layer) && gimp_layer_get_mask(layer) == kNone &&
         gimp_layer_get_opacity(layer) == 100 &&
         extent_of(as_drawable(layer)).contains(canvas_of(image));
}

void process(const Order& order, size_t index) {
  const Item& item = order.items[index];
  const ScratchImage loaded(load_image(item.input));
  const LayerRef source = prepare(loaded.get(), index);
  const std::vector<LayerRef> layers = call_filter(order.settings, loaded.get(), source);
  // The maps of a grey image are in a new one.
  const ImageRef image = gimp_item_get_image(as_item(layers.at(0)));
  std::optional<ScratchImage> made;
  if (image != loaded.get()) made.emplace(image);

  Outputs outputs(item.stem);
  save_xcf(image, outputs.add(".xcf"));
  export_alone(image, kNone, !made && !covers_image(image, source), outputs.add(".png"));
  const std::vector<std::string> ids = layer_ids(order.settings);
  for (size_t i = 0; i < ids.size(); ++i) {
    const LayerRef layer = layers.at(layers.size() - ids.size() + i);
    const bool stands_in = ids[i] == "structure" || ids[i] == "adjusted";
    export_alone(image, layer, stands_in && has_alpha(source), outputs.add('.' + ids[i] + ".png"));
  }
  outputs.commit();
}

// Makes one group of all the layers in the files, in an image that lasts until GIMP quits.
LayerRef load_library(const std::vector<fs::path>& files) {
  const ImageRef library =
      gimp_image_new_with_precision(1, 1, GIMP_RGB, GIMP_PRECISION_FLOAT_LINEAR);
  const LayerRef group = new_group(library);
  require(gimp_image_insert_layer(library, group, kNone, 0));
  for (const fs::path& file : files) {
    const ScratchImage donor(load_image(file));
    for (const LayerRef layer : layers_of(donor.get())) {
      require(gimp_image_insert_layer(
          library, gimp_layer_new_from_drawable(as_drawable(layer), library), group, 0));
    }
  }
  return group;
}

void run(const std::string& variable) {
  const char* path = g_getenv(variable.c_str());
  Order order = Order::read(path == nullptr ? "" : path);
  for (size_t index = 0; index < order.items.size(); ++index) {
    const Outcome outcome = attempt([&] {
      if (!order.donors.empty()) {
        order.settings.set(layer_parameter(order.settings.filter())->name,
                           id_of(load_library(order.donors)));
        order.donors.clear();
      }
      process(order, index);
    });
    report(outcome.status == GIMP_PDB_SUCCESS ? Report::kDone : Report::kFailed, index,
           outcome.message);
  }
}

}  // namespace
}  // namespace strata::batch

int main(int argc, char** argv) {
  const strata::host::Service service{strata::batch::kProcedure,
                                      "Internal: does the work of the strata command",
                                      strata::batch::run};
  return strata::host::serve(service, argc, argv);
}
