#include "plugins/pixels/previewer.h"

#include "common/base/text.h"
#include "plugins/pixels/render.h"

namespace strata::host {

std::vector<Part> preview_choices(const Settings& settings) {
  const Writes writes = settings.filter().writes;
  std::vector<Part> choices;
  if (writes != Writes::kMaps) choices.push_back({"result", tr("Result")});
  if (writes == Writes::kSplit) choices.push_back({"structure", tr("Structure")});
  for (Part& part : settings.filter().textures(settings)) choices.push_back(std::move(part));
  for (Part& part : settings.filter().maps(settings)) choices.push_back(std::move(part));
  return choices;
}

Pixels displayed(const Pixels& pixels, const Babl* space, const Context& context) {
  const Rect& rect = pixels.rect();
  Pixels frame(rect, format_in(nullptr, "R'G'B'A u8"));
  const Babl* fish =
      fish_between(format_in(space, babl_format_get_encoding(pixels.format())), frame.format());
  context.for_rows(rect.width, rect.height, [&](int row) {
    babl_process(fish, pixels.at(rect.x, rect.y + row), frame.at(rect.x, rect.y + row), rect.width);
  });
  return frame;
}

void Previewer::update(const Settings& settings, const Rect& region, const Context& context) {
  const Filter& filter = settings.filter();
  if (filter.survey != nullptr &&
      !(surveyed_with_ && settings.same_through(Stage::kSurvey, *surveyed_with_))) {
    computed_with_.reset();
    memo_.reset();
    survey_ = filter.survey(source_, settings, context);
    surveyed_with_ = settings;
  }
  if (computed_with_ && settings.same_through(Stage::kMethod, *computed_with_) &&
      computed_region_.contains(region)) {
    return;
  }
  result_ = compute({source_, region, settings, survey_.get(), &memo_}, context);
  computed_with_ = settings;
  computed_region_ = region;
}

Pixels Previewer::layer(const Settings& settings, const Rect& rect, const std::string& shown,
                        const Context& context) const {
  for (const Part& map : settings.filter().maps(settings)) {
    if (map.id == shown) return render_map(source_, result_, map, rect, context);
  }
  std::vector<Part> textures = settings.filter().textures(settings);
  const bool adds = settings.filter().writes == Writes::kAddition;
  if (adds && shown != "result")
    return render_addition(source_, result_, textures[0], rect, context);
  if (shown == "result") {
    // A split's layers add up to the source.
    for (Part& texture : textures) texture.gain = adds || settings.adjusted() ? texture.gain : 1;
    return render_adjusted(source_, result_, textures, rect, context);
  }
  std::vector<Pixels> layers = render_split(source_, result_, rect, context);
  for (size_t i = 0; i < textures.size(); ++i) {
    if (textures[i].id == shown) return std::move(layers[i + 1]);
  }
  return std::move(layers[0]);
}

Pixels Previewer::render(const Settings& settings, const Rect& rect, const std::string& shown,
                         const Context& context) {
  const Rect region = rect.intersection(source_.selected());
  update(settings, region.empty() ? Rect{source_.selected().x, source_.selected().y, 1, 1} : region,
         context);
  const Pixels pixels = layer(settings, rect, shown, context);
  // A coloured map of a grey image is in sRGB.
  const bool own_space = Encoding(pixels.format()).channels() == source_.channels();
  return displayed(pixels, own_space ? space_ : nullptr, context);
}

}  // namespace strata::host
