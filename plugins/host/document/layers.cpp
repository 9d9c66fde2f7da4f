#include "plugins/host/document/layers.h"

#include <future>
#include <utility>

#include "common/base/text.h"
#include "common/description/pointing.h"
#include "common/image/pointwise.h"
#include "plugins/host/document/helpers.h"
#include "plugins/host/document/masks.h"
#include "plugins/host/document/roles.h"
#include "plugins/host/support.h"
#include "plugins/pixels/gegl_support.h"
#include "plugins/pixels/masking.h"
#include "plugins/pixels/overlays.h"
#include "plugins/pixels/render.h"

namespace strata::host {
namespace {

// Whether a copy of the layer on top of it would look like the layer alone.
bool is_hidden_by_copy(const Target& target) {
  const LayerRef layer = target.layer;
  const GimpLayerMode mode = gimp_layer_get_mode(layer);
  const GimpLayerCompositeMode composite = gimp_layer_get_composite_mode(layer);
  return (mode == GIMP_LAYER_MODE_NORMAL || mode == GIMP_LAYER_MODE_NORMAL_LEGACY) &&
         (composite == GIMP_LAYER_COMPOSITE_AUTO || composite == GIMP_LAYER_COMPOSITE_UNION) &&
         gimp_layer_get_opacity(layer) == 100 && gimp_layer_get_mask(layer) == kNone &&
         target.source.has_hard_alpha();
}

}  // namespace

PendingLayer NewLayers::make_layer(const std::string& name, bool alpha) const {
  const Rect& extent = target_.extent;
  return PendingLayer(
      new_layer(image_, name, image_ == target_.image ? extent : extent.within(extent), alpha));
}

PendingLayer NewLayers::copy_source(const std::string& name) const {
  PendingLayer copy(gimp_layer_new_from_drawable(as_drawable(target_.layer), image_));
  const LayerRef layer = copy.get();
  // Only a change of the mode resets its spaces.
  require(gimp_item_set_name(as_item(layer), name.c_str()) &&
          gimp_layer_set_mode(layer, GIMP_LAYER_MODE_DISSOLVE) &&
          gimp_layer_set_mode(layer, GIMP_LAYER_MODE_NORMAL) &&
          gimp_layer_set_opacity(layer, 100) && gimp_item_set_visible(as_item(layer), TRUE));
  return copy;
}

// A layer mask needs the source to show through it. Where that must be hidden, all is baked in.
std::optional<Source> NewLayers::divide_masks(const Settings& settings, const Result& result) {
  const Source& source = target_.source;
  const bool pointed = limited_by_points(settings), selected = masks_selection(source, settings);
  if (!keeps_source_ || !(pointed || selected))
    return pointed ? std::optional(masked(source, result, source.selected())) : std::nullopt;
  masked_ = source.selected();
  mask_ = [&source, &result, selected](const Rect& strip) {
    Plane mask = mask_in(result, strip);
    if (selected) transform_into(mask, Context(), std::multiplies(), mask, source.selection(strip));
    return mask;
  };
  if (!selected) return {};
  const Rect area = worked_area(source, settings);
  return source.reselected(area,
                           area == source.bounds() ? Plane() : Plane(area.width, area.height, 1));
}

NewLayers::NewLayers(const Target& target, const Settings& settings, const Result& result,
                     const Context& context)
    : target_(target),
      image_(target.image),
      writes_(settings.adjusted() ? Writes::kSplit : settings.filter().writes),
      grouped_(writes_ == Writes::kSplit && !settings.adjusted()),
      helped_(settings.has("helpers") && settings.toggle("helpers")),
      keeps_source_(writes_ != Writes::kSplit || is_hidden_by_copy(target)) {
  const std::optional<Source> reselected = divide_masks(settings, result);
  const Source& source = reselected ? *reselected : target.source;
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
    set_native_mode(stack_.back().get(), GIMP_LAYER_MODE_LINEAR_LIGHT, source.encoding().curve());
  }
  for (size_t i = 0; i < stack_.size(); ++i)
    set_role(stack_[i].get(), !grouped_ ? Role::kNoRole
                              : i == 0  ? Role::kStructure
                                        : Role::kTexture);
  for (const Part& map : maps) {
    maps_.push_back(make_layer(map.label, false));
    gimp_item_set_visible(as_item(maps_.back().get()), writes_ == Writes::kMaps);
  }

  std::vector<Ref<GeglBuffer>> buffers;
  for (const auto* layers : {&stack_, &maps_}) {
    for (const PendingLayer& layer : *layers)
      buffers.push_back(buffer_of(as_drawable(layer.get())));
  }
  std::optional<Mixer> mixer;
  if (result.overlays.empty()) mixer.emplace(source, result, settings, context.quiet());
  // A row of GIMP's tiles at a time, so that no layer is ever held whole.
  const int rows = static_cast<int>(gimp_tile_height());
  const Rect written = source.fetches_on_demand() ? source.selected() : source.bounds();
  const int top = written.y / rows * rows, stripes = divide_up(written.bottom() - top, rows);
  const auto render = [&](int i) {
    const Rect stripe = Rect{written.x, top + i * rows, written.width, rows}.intersection(written);
    std::vector<Pixels> rendered;
    if (grouped_) {
      rendered = render_split(source, result, stripe, context.quiet());
    } else if (mixer && writes_ == Writes::kAddition) {
      rendered.push_back(render_addition(source, result, *mixer, stripe, context.quiet()));
    } else if (writes_ == Writes::kSplit) {
      rendered.push_back(mixer ? render_adjusted(source, result, *mixer, stripe, context.quiet())
                               : render_overlaid(source, result, settings, stripe));
    }
    for (const Part& map : maps) {
      rendered.push_back(render_map(source, result, map, stripe, context.quiet()));
    }
    return rendered;
  };
  // To hand pixels to GIMP is mostly to wait for it, so the next stripe is rendered meanwhile.
  auto next = std::async(std::launch::deferred, render, 0);
  for (int i = 0; i < stripes; ++i) {
    const std::vector<Pixels> rendered = next.get();
    if (i + 1 < stripes) next = std::async(std::launch::async, render, i + 1);
    for (size_t layer = 0; layer < buffers.size(); ++layer) {
      const std::lock_guard lock(pipe_mutex());
      write_buffer(rendered[layer], buffers[layer].get());
    }
    context.checkpoint((i + 1.0) / stripes);
  }
}

void NewLayers::stand_in_for_source(LayerRef layer) const {
  const LayerRef source = target_.layer;
  const GimpLayerMode mode = gimp_layer_get_mode(source);
  if (keeps_source_ && mode == GIMP_LAYER_MODE_NORMAL) {
    // In any other space, lying over the source would round its values.
    set_native_mode(layer, mode, target_.source.encoding().curve());
  } else if (mode != GIMP_LAYER_MODE_PASS_THROUGH) {
    // Passing through, the texture would act on what lies below the group.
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
  mask_ ? add_mask(layer, masked_, mask_) : copy_mask(source, layer);
}

std::vector<LayerRef> NewLayers::insert() {
  const ImageRef image = image_;
  const bool beside = image == target_.image;
  const LayerRef parent = beside ? as_layer(gimp_item_get_parent(as_item(target_.layer))) : kNone;
  const int position = beside ? gimp_image_get_item_position(image, as_item(target_.layer)) : 0;

  const UndoGroup undo(image);
  // Declared after `undo`, so that a failure takes the layers out within the same step.
  std::vector<PendingLayer> group;
  std::vector<PendingLayer> stack = std::move(stack_);
  std::vector<PendingLayer> maps = std::move(maps_);
  std::vector<PendingLayer> helpers;
  if (grouped_) {
    const LayerRef made = group.emplace_back(new_group(image)).get();
    set_role(made, Role::kSplit);
    gimp_item_set_name(as_item(made),
                       format(tr("%s (split)"), name_of(target_.layer).c_str()).c_str());
    group[0].insert(image, parent, position);
    stack[0].insert(image, made, 0);
    // Once the textures are in, GIMP composites the group between any two calls, which slows them.
    stand_in_for_source(made);
    if (helped_)
      helpers = insert_helpers(image, made, stack[0].get(), target_.source.encoding().curve());
    // The finest texture lies on top.
    for (size_t i = 1; i < stack.size(); ++i)
      stack[i].insert(image, made, static_cast<int>(i) - (helped_ ? 0 : 1));
  } else if (!stack.empty()) {
    stack[0].insert(image, parent, position);
    if (writes_ == Writes::kSplit) stand_in_for_source(stack[0].get());
  }
  for (size_t i = 0; i < maps.size(); ++i)
    maps[i].insert(image, parent, position + static_cast<int>(i));
  if (!keeps_source_) set_visible(target_.layer, false);
  select_layer(image, stack.empty() ? maps[0].get() : stack[grouped_ ? 1 : 0].get());

  std::vector<LayerRef> layers;
  for (auto* list : {&group, &stack, &maps, &helpers}) release_into(*list, layers);
  return layers;
}

}  // namespace strata::host
