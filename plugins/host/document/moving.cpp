#include "plugins/host/document/moving.h"

#include <algorithm>
#include <list>

#include "common/base/error.h"
#include "common/base/memory.h"
#include "common/base/text.h"
#include "common/image/pointwise.h"
#include "common/methods/repair/repair.h"
#include "plugins/host/document/layer_tree.h"
#include "plugins/host/document/masks.h"
#include "plugins/host/document/reading.h"
#include "plugins/host/document/rewriting.h"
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

// The curve whose values its mode works on. Nothing if there is none.
std::optional<Curve> curve_of(GimpLayerColorSpace space) {
  if (space == GIMP_LAYER_COLOR_SPACE_RGB_LINEAR) return Curve::kLinear;
  if (space == kProfileCurveSpace) return Curve::kProfile;
  if (space == GIMP_LAYER_COLOR_SPACE_RGB_PERCEPTUAL) return Curve::kPerceptual;
  return {};
}

std::optional<Curve> blend_curve(LayerRef texture) {
  const GimpLayerColorSpace space = gimp_layer_get_blend_space(texture);
  return curve_of(space == GIMP_LAYER_COLOR_SPACE_AUTO ? GIMP_LAYER_COLOR_SPACE_RGB_PERCEPTUAL
                                                       : space);
}

// Whether its pixels go into the sum as they are stored.
bool counts_fully(LayerRef layer, GimpLayerMode mode) {
  return is_visible(layer) && !is_faded(layer) && gimp_layer_get_mode(layer) == mode &&
         !has_locked_pixels(layer) && !has_live_filters(layer);
}

// The layers of a split, in the selection's bounds.
class Move {
 public:
  Move(ImageRef image, std::span<const DrawableRef> drawables, bool to_one) : image_(image) {
    const LayerRef chosen = checked_layer(image, drawables), group = split_around(image, chosen);
    std::vector<LayerRef> layers = layers_of(image, group);
    std::ranges::reverse(layers);
    // One that a result stands in for is hidden.
    const auto structure = std::ranges::find_if(layers, [](LayerRef layer) {
      return role_of(layer) == Role::kStructure && is_visible(layer);
    });
    const bool one_chosen = parent_of(chosen) == group && role_of(chosen) == Role::kTexture;
    std::vector<LayerRef> textures;
    std::copy_if(structure, layers.end(), std::back_inserter(textures), [&](LayerRef layer) {
      return role_of(layer) == Role::kTexture && (!one_chosen || layer == chosen) &&
             counts_fully(layer, GIMP_LAYER_MODE_LINEAR_LIGHT);
    });
    const std::optional<Curve> curve = textures.empty() ? std::nullopt : blend_curve(textures[0]);
    if (!curve || !counts_fully(*structure, GIMP_LAYER_MODE_NORMAL)) {
      throw Error(
          tr("The picture would change. The structure and the texture layer must be visible, at "
             "full opacity, in their own modes, and without a mask, a lock or a filter."));
    }
    curve_ = *curve;
    std::erase_if(textures, [&curve](LayerRef layer) { return blend_curve(layer) != curve; });
    if (to_one) textures.erase(textures.begin() + 1, textures.end());
    choose_rect(*structure, textures);
    require_memory(int64_t{sizeof(float)} * 8 * rect_.area() * static_cast<int64_t>(layers.size()));

    free_ = read_selection(image, rect_);
    below_.push_back(&read(*structure));
    for (auto layer = structure + 1; *layer != textures.back(); ++layer) take_in(*layer);
    // A layer under the structure shows through it, and would get the texture too.
    if (std::any_of(layers.begin(), structure, is_visible))
      keep_where(*below_[0], rect_, [](float alpha) { return alpha < 1; });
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
  const Pixels& structure_pixels() const { return sheets_.front().pixels; }
  const Image& structure_planes() const { return *below_[0]; }
  const std::vector<Image*>& textures() const { return textures_; }

  BlendValues values() const { return {Encoding(sheets_.front().pixels.format()), curve_}; }

  void take(const Image& wanted, Image& texture) {
    transfer(wanted, free_, values(), texture, below_);
  }

  std::vector<LayerRef> finish() {
    for (Image* copy : copies_) *copy = below_[0]->copy();
    for (Sheet& sheet : sheets_) {
      require_unlocked(sheet);
      values().store(sheet.planes, sheet.pixels);
    }
    const UndoGroup undo(image_);
    std::vector<LayerRef> changed;
    for (const Sheet& sheet : sheets_)
      rewrite(changed.emplace_back(sheet.layer), {&sheet.pixels, 1});
    return changed;
  }

 private:
  struct Sheet {
    LayerRef layer;
    Pixels pixels;
    Image planes;
  };

  static void require_unlocked(const Sheet& sheet) {
    const int last = sheet.planes.channels() - 1;
    const auto alpha_changes = [&] {
      return range_of(transform(Context(), std::not_equal_to(), sheet.planes[last],
                                planes_of(sheet.pixels)[last]))
                 .max > 0;
    };
    if (has_locked_pixels(sheet.layer) || (has_locked_alpha(sheet.layer) && alpha_changes())) {
      throw Error(
          format(tr("The layer \"%s\" must change too, but it is locked. Unlock it, and the "
                    "groups around it."),
                 name_of(sheet.layer).c_str()));
    }
  }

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
    const DrawableRef drawable = as_drawable(layer);
    Pixels pixels = read_buffer(buffer_of(drawable).get(), rect_.within(extent),
                                gimp_drawable_get_format(drawable));
    Image planes = BlendValues(Encoding(pixels.format()), curve_).from_stored(planes_of(pixels));
    return sheets_.emplace_back(Sheet{layer, std::move(pixels), std::move(planes)}).planes;
  }

  // A layer between the structure and the texture. Our Paint layer moves along, and what any other
  // covers stays as it is.
  void take_in(LayerRef layer) {
    if (!is_visible(layer)) return;
    const Role role = role_of(layer);
    // Those add, and so it does not matter what is under them.
    if (role == Role::kTexture && gimp_layer_get_mode(layer) == GIMP_LAYER_MODE_LINEAR_LIGHT &&
        blend_curve(layer) == curve_ && curve_of(gimp_layer_get_composite_space(layer)) == curve_)
      return;
    if (role == Role::kPaint && extent_of(as_drawable(layer)).contains(rect_) &&
        !has_live_filters(layer) &&
        curve_of(normal_space(layer).value_or(GIMP_LAYER_COLOR_SPACE_AUTO)) == curve_)
      return below_.push_back(&read(layer));
    LayerReader reader(image_, by_itself(layer));
    const Pixels all = reader.read_all();
    // A live filter on a pass-through group acts on all that is below.
    if (passes_through(layer) && holds_live_filters(layer)) return free_.fill(0);
    if (const Rect part = rect_.intersection(reader.extent()); !part.empty())
      keep_where(planes_of(cut_out(all, part.within(reader.extent()))), part,
                 [](float alpha) { return alpha > 0; });
  }

  // Nothing moves where the alpha of these planes, which lie at `part`, is so.
  void keep_where(const Image& planes, const Rect& part, bool (*is_so)(float)) {
    for (int y = 0; y < part.height; ++y) {
      for (int x = 0; x < part.width; ++x) {
        if (is_so(planes[planes.channels() - 1].at(x, y)))
          free_.at(part.x - rect_.x + x, part.y - rect_.y + y) = 0;
      }
    }
  }

  ImageRef image_;
  Curve curve_;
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
  const Target target = read_target(image, move.structure(), {Selecting::kMarksHoles});
  Image repaired = planes_of(move.structure_pixels());
  OverlayPixels(
      target.source,
      {std::make_shared<std::vector<Patch>>(repair(target.source, {}, Context(gegl_executor())))},
      move.rect().within(target.extent))
      .lay_over(repaired);
  repaired = move.values().from_stored(std::move(repaired));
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
