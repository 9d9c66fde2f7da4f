#include "plugins/host/document/layers.h"

#include <utility>

#include "common/base/text.h"
#include "plugins/host/support.h"
#include "plugins/pixels/gegl_support.h"
#include "plugins/pixels/render.h"

namespace strata::host {
namespace {

class UndoGroup {
 public:
  explicit UndoGroup(ImageRef image) : image_(image) { gimp_image_undo_group_start(image); }
  ~UndoGroup() { gimp_image_undo_group_end(image_); }

 private:
  ImageRef image_;
};

// The one arrangement in which a texture value t adds exactly 2t − 1 to the stored values below.
void make_additive(LayerRef layer, Curve curve) {
  const GimpLayerColorSpace space = curve == Curve::kLinear ? GIMP_LAYER_COLOR_SPACE_RGB_LINEAR
                                    : curve == Curve::kProfile
                                        ? kProfileCurveSpace
                                        : GIMP_LAYER_COLOR_SPACE_RGB_PERCEPTUAL;
  // The mode resets both spaces, so it comes first.
  require(gimp_layer_set_mode(layer, GIMP_LAYER_MODE_LINEAR_LIGHT));
  require(gimp_layer_set_blend_space(layer, space));
  require(gimp_layer_set_composite_space(layer, space));
}

void copy_mask(LayerRef from, LayerRef to) {
  const auto original = gimp_layer_get_mask(from);
  if (original == kNone) return;
  const auto mask = gimp_layer_create_mask(to, GIMP_ADD_MASK_BLACK);
  require(mask != kNone);
  const Rect extent = extent_of(as_drawable(from));
  const Rect place = extent.within(extent_of(as_drawable(to)));
  const GeglRectangle all{0, 0, extent.width, extent.height};
  const GeglRectangle there{place.x, place.y, place.width, place.height};
  gegl_buffer_copy(buffer_of(as_drawable(original)).get(), &all, GEGL_ABYSS_NONE,
                   buffer_of(as_drawable(mask)).get(), &there);
  require(gimp_layer_add_mask(to, mask));
  gimp_layer_set_apply_mask(to, gimp_layer_get_apply_mask(from));
  gimp_layer_set_edit_mask(to, FALSE);
}

}  // namespace

NewLayers::Pending::Pending(LayerRef layer) : layer_(layer) { require(layer != kNone); }

NewLayers::Pending::Pending(Pending&& other) noexcept
    : layer_(other.release()), image_(other.image_) {}

NewLayers::Pending::~Pending() {
  if (layer_ == kNone) return;
  if (image_ == kNone) {
    gimp_item_delete(as_item(layer_));
  } else {
    gimp_image_remove_layer(image_, layer_);
  }
}

void NewLayers::Pending::insert(ImageRef image, LayerRef parent, int position) {
  require(gimp_image_insert_layer(image, layer_, parent, position));
  image_ = image;
}

LayerRef NewLayers::Pending::release() { return std::exchange(layer_, kNone); }

NewLayers::Pending NewLayers::make_layer(const std::string& name, bool alpha) const {
  const Rect& extent = target_.extent;
  return Pending(
      new_layer(image_, name, image_ == target_.image ? extent : extent.within(extent), alpha));
}

NewLayers::Pending NewLayers::copy_source(const std::string& name) const {
  Pending copy(gimp_layer_new_from_drawable(as_drawable(target_.layer), image_));
  const LayerRef layer = copy.get();
  // Only a change of the mode resets its spaces.
  require(gimp_item_set_name(as_item(layer), name.c_str()) &&
          gimp_layer_set_mode(layer, GIMP_LAYER_MODE_DISSOLVE) &&
          gimp_layer_set_mode(layer, GIMP_LAYER_MODE_NORMAL) &&
          gimp_layer_set_opacity(layer, 100) && gimp_item_set_visible(as_item(layer), TRUE));
  return copy;
}

NewLayers::NewLayers(const Target& target, const Settings& settings, const Result& result,
                     const Context& context)
    : target_(target),
      image_(target.image),
      writes_(settings.filter().writes),
      grouped_(writes_ == Writes::kSplit && !settings.adjusted()) {
  const Source& source = target.source;
  const std::vector<Part> textures = settings.filter().textures(settings);
  const std::vector<Part> maps = settings.filter().maps(settings);
  if (writes_ == Writes::kMaps && source.channels() == 1) {
    image_ = gimp_image_new_with_precision(target.extent.width, target.extent.height, GIMP_RGB,
                                           gimp_image_get_precision(target.image));
    require(image_ != kNone);
  }
  if (writes_ == Writes::kSplit) {
    const std::string name =
        grouped_ ? tr("Structure") : format(tr("%s (adjusted)"), name_of(target.layer).c_str());
    stack_.push_back(source.fetches_on_demand() ? copy_source(name)
                                                : make_layer(name, source.encoding().has_alpha()));
  }
  for (size_t i = 0; !settings.adjusted() && i < textures.size(); ++i) {
    stack_.push_back(
        make_layer(textures[i].label, !grouped_ || texture_encoding(source).has_alpha()));
    make_additive(stack_.back().get(), source.encoding().curve());
  }
  for (const Part& map : maps) {
    maps_.push_back(make_layer(map.label, false));
    gimp_item_set_visible(as_item(maps_.back().get()), writes_ == Writes::kMaps);
  }

  std::vector<Ref<GeglBuffer>> buffers;
  for (const auto* layers : {&stack_, &maps_}) {
    for (const Pending& layer : *layers) buffers.push_back(buffer_of(as_drawable(layer.get())));
  }
  const Mixer mixer(source, result, settings, context.quiet());
  // A row of GIMP's tiles at a time, so that no layer is ever held whole.
  const int rows = static_cast<int>(gimp_tile_height());
  const Rect written = source.fetches_on_demand() ? source.selected() : source.bounds();
  const int top = written.y / rows * rows, stripes = divide_up(written.bottom() - top, rows);
  for (int i = 0; i < stripes; ++i) {
    const Rect stripe = Rect{written.x, top + i * rows, written.width, rows}.intersection(written);
    std::vector<Pixels> rendered;
    if (grouped_) {
      rendered = render_split(source, result, stripe, context.quiet());
    } else if (writes_ == Writes::kAddition) {
      rendered.push_back(render_addition(source, result, mixer, stripe, context.quiet()));
    } else if (writes_ == Writes::kSplit) {
      rendered.push_back(render_adjusted(source, result, mixer, stripe, context.quiet()));
    }
    for (const Part& map : maps) {
      rendered.push_back(render_map(source, result, map, stripe, context.quiet()));
    }
    for (size_t layer = 0; layer < buffers.size(); ++layer) {
      write_buffer(rendered[layer], buffers[layer].get());
    }
    context.checkpoint((i + 1.0) / stripes);
  }
}

void NewLayers::stand_in_for_source(LayerRef layer) const {
  const LayerRef source = target_.layer;
  // Passing through, the texture would act on what lies below the group.
  if (const GimpLayerMode mode = gimp_layer_get_mode(source);
      mode != GIMP_LAYER_MODE_PASS_THROUGH) {
    require(gimp_layer_set_mode(layer, mode));
    // These fail for modes that have no such choice, so only a difference is set.
    const auto copy = [&](auto get, auto set) {
      if (get(source) != get(layer)) require(set(layer, get(source)));
    };
    copy(gimp_layer_get_blend_space, gimp_layer_set_blend_space);
    copy(gimp_layer_get_composite_space, gimp_layer_set_composite_space);
    copy(gimp_layer_get_composite_mode, gimp_layer_set_composite_mode);
  }
  require(gimp_layer_set_opacity(layer, gimp_layer_get_opacity(source)));
  copy_mask(source, layer);
}

std::vector<LayerRef> NewLayers::insert() {
  const ImageRef image = image_;
  const bool beside = image == target_.image;
  const LayerRef parent = beside ? as_layer(gimp_item_get_parent(as_item(target_.layer))) : kNone;
  const int position = beside ? gimp_image_get_item_position(image, as_item(target_.layer)) : 0;

  const UndoGroup undo(image);
  // Declared after `undo`, so that a failure takes the layers out within the same step.
  std::vector<Pending> group;
  std::vector<Pending> stack = std::move(stack_);
  std::vector<Pending> maps = std::move(maps_);
  if (grouped_) {
    const LayerRef made = group.emplace_back(new_group(image)).get();
    gimp_item_set_name(as_item(made),
                       format(tr("%s (split)"), name_of(target_.layer).c_str()).c_str());
    group[0].insert(image, parent, position);
    stack[0].insert(image, made, 0);
    // Once the textures are in, GIMP composites the group between any two calls, which slows them.
    stand_in_for_source(made);
    // The finest texture lies on top.
    for (size_t i = 1; i < stack.size(); ++i) stack[i].insert(image, made, static_cast<int>(i) - 1);
  } else if (!stack.empty()) {
    stack[0].insert(image, parent, position);
    if (writes_ == Writes::kSplit) stand_in_for_source(stack[0].get());
  }
  for (size_t i = 0; i < maps.size(); ++i)
    maps[i].insert(image, parent, position + static_cast<int>(i));
  if (writes_ == Writes::kSplit) set_visible(target_.layer, false);
  select_layer(image, stack.empty() ? maps[0].get() : stack[grouped_ ? 1 : 0].get());

  std::vector<LayerRef> layers;
  for (auto* list : {&group, &stack, &maps}) {
    for (Pending& layer : *list) layers.push_back(layer.release());
  }
  return layers;
}

}  // namespace strata::host
