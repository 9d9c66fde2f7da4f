#include "common/base/text.h"
#include "common/description/pointing.h"
#include "common/image/pointwise.h"
#include "plugins/host/document/filling.h"
#include "plugins/host/document/helpers.h"
#include "plugins/host/document/roles.h"
#include "plugins/host/document/writers/writers.h"
#include "plugins/pixels/masking.h"
#include "plugins/pixels/render.h"

namespace strata::host {
namespace {

class SplitWriter {
 public:
  SplitWriter(const Split& split, const Target& target, const Settings& settings)
      : split_(split),
        target_(target),
        settings_(settings),
        parts_(written_layers(settings)),
        placement_(placement_for(target, target.source.bounds())) {
    divide_masks();
  }

  void fill(const Context& context) {
    const Source& source = reselected_ ? *reselected_ : target_.source;
    for (const Part& part : parts_) layers_.push_back(layer_for(part, source));
    std::optional<Mixer> mixer;
    if (settings_.adjusted()) mixer.emplace(source, split_, settings_, context.quiet());
    const Parts maps = maps_of(settings_);
    const auto render = [&, quiet = context.quiet()](const Rect& stripe) {
      std::vector<Pixels> rendered;
      if (mixer) {
        rendered.push_back(render_adjusted(source, split_, *mixer, stripe, quiet));
      } else {
        rendered = render_split(source, split_, stripe, quiet);
      }
      for (const Part& map : maps)
        rendered.push_back(render_map(source, split_.maps.at(map.id), split_.area, stripe, quiet));
      return rendered;
    };
    fill_layers(layers_, target_.copies_layer ? source.selected() : source.bounds(), render,
                context);
  }

  Written insert() {
    Written written;
    for (size_t i = 0; i < parts_.size(); ++i)
      written.layers.push_back({layers_[i].get(), parts_[i].id});
    const LayerRef picture = layers_[0].get();

    Insertion insertion(target_, placement_);
    LayerRef top = picture;
    if (settings_.adjusted()) {
      insertion.add(std::move(layers_[0]));
    } else {
      top = insertion.add_group(format(tr("%s (split)"), target_.layers.name().c_str()));
      set_role(top, Role::kSplit);
      insertion.add_to(top, 0, std::move(layers_[0]));
      written.layers.insert(written.layers.begin(), {top});
    }
    // Once the textures are in, GIMP composites the group between any two calls, which slows them.
    insertion.settle(top, ResultKind::kPicture);
    if (mask_) add_mask(written.masked = top, target_.source.selected(), mask_);
    int position = 0;
    if (settings_.has("helpers") && settings_.toggle("helpers")) {
      for (const LayerRef helper :
           insert_helpers(insertion, top, picture, target_.source.encoding().curve()))
        written.layers.push_back({helper});
      ++position;
    }
    // The finest texture lies on top, and so does the first map.
    for (size_t i = 1; i < parts_.size(); ++i) {
      if (parts_[i].use == Part::Use::kTexture)
        insertion.add_to(top, position++, std::move(layers_[i]));
    }
    for (size_t i = parts_.size() - 1; parts_[i].use == Part::Use::kMap; --i)
      insertion.add(std::move(layers_[i]));
    insertion.finish(top);
    return written;
  }

 private:
  // A layer mask needs the source to show through it. Where that must be hidden, all is baked in.
  void divide_masks() {
    const Source& source = target_.source;
    const bool pointed = limited_by_points(settings_),
               selected = masks_selection(source, settings_);
    if (placement_ == Placement::kInstead || !(pointed || selected)) {
      if (pointed) reselected_ = masked(source, split_.mask, source.selected());
      return;
    }
    mask_ = [this, &source, selected](const Rect& strip) {
      Plane mask = split_.mask.in(strip);
      if (selected)
        transform_into(mask, Context(), std::multiplies(), mask, source.selection(strip));
      return mask;
    };
    if (!selected) return;
    const Rect area = worked_area(source, settings_);
    reselected_ = source.reselected(
        area, area == source.bounds() ? Plane() : Plane(area.width, area.height, 1));
  }

  PendingLayer layer_for(const Part& part, const Source& source) const {
    if (part.use == Part::Use::kPicture && settings_.adjusted())
      return picture_layer(target_, format(tr("%s (adjusted)"), target_.layers.name().c_str()));
    if (part.use == Part::Use::kPicture) {
      PendingLayer structure = picture_layer(target_, part.label);
      set_role(structure.get(), Role::kStructure);
      return structure;
    }
    if (part.use == Part::Use::kMap) {
      PendingLayer map = blank_layer(target_, part.label, false);
      require(gimp_item_set_visible(as_item(map.get()), FALSE));
      return map;
    }
    PendingLayer texture = blank_layer(target_, part.label, texture_encoding(source).has_alpha());
    set_native_mode(texture.get(), GIMP_LAYER_MODE_LINEAR_LIGHT, source.encoding().curve());
    set_role(texture.get(), Role::kTexture);
    return texture;
  }

  const Split& split_;
  const Target& target_;
  const Settings& settings_;
  Parts parts_;
  Placement placement_;
  MaskStrips mask_;  // Empty for no mask of its own.
  // With what is not in that mask as its selection, if that is not the target's.
  std::optional<Source> reselected_;
  std::vector<PendingLayer> layers_;  // One for each part.
};

}  // namespace

Written write_result(const Split& split, const Target& target, const Settings& settings,
                     const Context& context) {
  SplitWriter writer(split, target, settings);
  writer.fill(context);
  return writer.insert();
}

}  // namespace strata::host
