#include "plugins/host/document/moving.h"

#include <algorithm>
#include <array>
#include <list>

#include "common/base/error.h"
#include "common/base/memory.h"
#include "common/base/text.h"
#include "common/image/pointwise.h"
#include "common/methods/repair/repair.h"
#include "plugins/host/document/layer_tree.h"
#include "plugins/host/document/masks.h"
#include "plugins/host/document/roles.h"
#include "plugins/host/document/target.h"
#include "plugins/host/support.h"
#include "plugins/pixels/overlays.h"
#include "plugins/pixels/transfer.h"

namespace strata::host {
namespace {

void collect_role(ImageRef image, LayerRef group, Role role, std::vector<LayerRef>& found) {
  for (const LayerRef layer : layers_of(image, group)) {
    if (role_of(layer) == role) found.push_back(layer);
    if (gimp_item_is_group(as_item(layer))) collect_role(image, layer, role, found);
  }
}

LayerRef split_around(ImageRef image, LayerRef layer) {
  for (; layer != kNone; layer = parent_of(layer)) {
    if (role_of(layer) == Role::kSplit) return layer;
  }
  std::vector<LayerRef> splits;
  collect_role(image, kNone, Role::kSplit, splits);
  if (splits.size() == 1) return splits[0];
  throw Error(splits.empty()
                  ? tr("This image has no split that Strata 3 made. Run Split Texture first.")
                  : tr("This image has several splits. Select a layer of the one that is meant."));
}

// Whether its pixels go into the sum as they are stored.
bool counts_fully(LayerRef layer, GimpLayerMode mode) {
  return gimp_item_get_visible(as_item(layer)) && gimp_layer_get_opacity(layer) == 100 &&
         gimp_layer_get_mode(layer) == mode && gimp_layer_get_mask(layer) == kNone &&
         !gimp_item_get_lock_content(as_item(layer)) && !has_live_filters(layer);
}

// The layers of a split, in the selection's bounds.
class Move {
 public:
  Move(ImageRef image, std::span<const DrawableRef> drawables, bool to_one) : image_(image) {
    const LayerRef chosen = checked_layer(image, drawables), group = split_around(image, chosen);
    std::vector<LayerRef> layers = layers_of(image, group);
    std::ranges::reverse(layers);
    const auto structure = std::ranges::find(layers, Role::kStructure, role_of);
    const bool one_chosen = parent_of(chosen) == group && role_of(chosen) == Role::kTexture;
    std::vector<LayerRef> textures;
    std::copy_if(structure, layers.end(), std::back_inserter(textures), [&](LayerRef layer) {
      return role_of(layer) == Role::kTexture && (!one_chosen || layer == chosen) &&
             counts_fully(layer, GIMP_LAYER_MODE_LINEAR_LIGHT);
    });
    if (textures.empty() || !counts_fully(*structure, GIMP_LAYER_MODE_NORMAL)) {
      throw Error(
          tr("The picture would change. The structure and the texture layer must be visible, at "
             "full opacity, in their own modes, and without a mask, a lock or a filter."));
    }
    if (to_one) textures.erase(textures.begin() + 1, textures.end());
    choose_rect(*structure, textures);
    require_memory(int64_t{sizeof(float)} * 8 * rect_.area() * static_cast<int64_t>(layers.size()));

    free_ = read_selection(image, rect_);
    below_.push_back(&read(*structure));
    for (auto layer = structure + 1; *layer != textures.back(); ++layer) take_in(*layer);
    for (const LayerRef texture : textures) textures_.push_back(&read(texture));
    std::vector<LayerRef> copies;
    collect_role(image, group, Role::kHelper, copies);
    for (const LayerRef copy : copies) {
      if (extent_of(as_drawable(copy)).contains(rect_)) copies_.push_back(&read(copy));
    }
  }

  LayerRef structure() const { return sheets_.front().layer; }
  const Rect& rect() const { return rect_; }
  const Plane& selection() const { return free_; }
  const Image& structure_planes() const { return *below_[0]; }
  const std::vector<Image*>& textures() const { return textures_; }

  void take(const Image& wanted, Image& texture) {
    transfer(wanted, free_, Encoding(sheets_.front().pixels.format()), texture, below_);
  }

  std::vector<LayerRef> finish() {
    for (Image* copy : copies_) *copy = below_[0]->copy();
    const UndoGroup undo(image_);
    std::vector<LayerRef> changed;
    for (Sheet& sheet : sheets_) {
      const DrawableRef drawable = as_drawable(changed.emplace_back(sheet.layer));
      // This is only for its undo step. GIMP's own way of writing would blend by the selection.
      require(gimp_drawable_edit_clear(drawable));
      store_planes(sheet.planes, sheet.pixels);
      write_buffer(sheet.pixels, buffer_of(drawable).get());
      const Rect& rect = sheet.pixels.rect();
      gimp_drawable_update(drawable, rect.x, rect.y, rect.width, rect.height);
    }
    return changed;
  }

 private:
  struct Sheet {
    LayerRef layer;
    Pixels pixels;
    Image planes;
  };

  void choose_rect(LayerRef structure, const std::vector<LayerRef>& textures) {
    const std::optional<Rect> selected = selection_bounds(image_);
    if (!selected) throw Error(tr("Nothing is selected. Select the detail that is to move."));
    rect_ = selected->intersection(extent_of(as_drawable(structure)));
    for (const LayerRef texture : textures)
      rect_ = rect_.intersection(extent_of(as_drawable(texture)));
    if (rect_.empty())
      throw Error(tr("The selection does not touch the split. Select the detail that is to move."));
  }

  // All of the layer that the selection's bounds hold, which is what clearing it takes.
  Image& read(LayerRef layer) {
    const Rect extent = extent_of(as_drawable(layer));
    if (selection_bounds(image_).value_or(Rect()).intersection(extent) != rect_)
      throw Error(tr(
          "The layers of this split no longer have one size. Select only where they all overlap."));
    Pixels pixels = part_of(layer, rect_);
    Image planes = planes_of(pixels);
    return sheets_.emplace_back(Sheet{layer, std::move(pixels), std::move(planes)}).planes;
  }

  static Pixels part_of(LayerRef layer, const Rect& rect) {
    const DrawableRef drawable = as_drawable(layer);
    return read_buffer(buffer_of(drawable).get(), rect.within(extent_of(drawable)),
                       gimp_drawable_get_format(drawable));
  }

  // A layer between the structure and the texture. Our Paint layer moves along, and what any other
  // covers stays as it is.
  void take_in(LayerRef layer) {
    const Role role = role_of(layer);
    const Rect part = rect_.intersection(extent_of(as_drawable(layer)));
    if (role == Role::kTexture || !gimp_item_get_visible(as_item(layer)) || part.empty()) return;
    if (role == Role::kPaint && part == rect_ &&
        gimp_layer_get_mode(layer) == GIMP_LAYER_MODE_NORMAL)
      return below_.push_back(&read(layer));
    const Image planes = planes_of(part_of(layer, part));
    for (int y = 0; y < part.height; ++y) {
      for (int x = 0; x < part.width; ++x) {
        if (planes[planes.channels() - 1].at(x, y) > 0)
          free_.at(part.x - rect_.x + x, part.y - rect_.y + y) = 0;
      }
    }
  }

  ImageRef image_;
  Rect rect_;
  Plane free_;
  std::list<Sheet> sheets_;
  std::vector<Image*> below_, textures_, copies_;
};

}  // namespace

std::vector<LayerRef> move_to_structure(ImageRef image, std::span<const DrawableRef> drawables) {
  Move move(image, drawables, false);
  for (Image* texture : move.textures()) {
    Image wanted = added_by(*texture);
    for (Plane& plane : wanted)
      transform_into(plane, Context(), std::multiplies(), plane, move.selection());
    move.take(wanted, *texture);
  }
  return move.finish();
}

std::vector<LayerRef> move_to_texture(ImageRef image, std::span<const DrawableRef> drawables) try {
  Move move(image, drawables, true);
  const std::array structure{as_drawable(move.structure())};
  const Target target = read_target(image, structure, Selecting::kMarksHoles, false);
  Image repaired = move.structure_planes().copy();
  OverlayPixels(
      target.source,
      {std::make_shared<std::vector<Patch>>(repair(target.source, {}, Context(gegl_executor())))},
      move.rect().within(target.extent))
      .lay_over(repaired);
  Image wanted(0, 0, target.source.channels());
  for (int c = 0; c < wanted.channels(); ++c)
    wanted[c] = transform(Context(), std::minus(), repaired[c], move.structure_planes()[c]);
  move.take(wanted, *move.textures()[0]);
  return move.finish();
} catch (const NothingToDrawFrom&) {
  throw Error(
      tr("Too much is selected. Select only the detail, so that the structure around it can "
         "continue."));
}

}  // namespace strata::host
