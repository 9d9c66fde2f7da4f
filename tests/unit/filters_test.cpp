// What holds for every filter, through its description.
#include <algorithm>
#include <cmath>

#include "common/catalogue.h"
#include "common/image/pointwise.h"
#include "tests/unit/support.h"
#include "tools/lab/results.h"
#include "tools/lab/selected.h"

namespace strata {
namespace {

class EveryFilter : public testing::TestWithParam<const Filter*> {
  void SetUp() override {
    if (GetParam() != &filters::select()) return;
    SKIP_WITHOUT_PRETRAINED_NETWORKS();
  }
};
class EveryOverlay : public testing::TestWithParam<const Filter*> {};

template <class Kind>
bool writes(const Filter& filter) {
  return std::holds_alternative<Kind>(filter.writes);
}

// The images of any result but an overlay's. A mask is among the maps.
Split images_in(Result result) {
  if (auto* maps = std::get_if<Maps>(&result))
    return {.area = maps->area, .maps = std::move(maps->images)};
  auto* selection = std::get_if<Selection>(&result);
  Split split = selection != nullptr
                    ? Split{.area = selection->mask.area, .mask = std::move(selection->mask)}
                    : lab::split_in(std::move(result));
  if (!split.mask.values.empty()) split.maps[kMaskId] = Image(std::move(split.mask.values));
  return split;
}

std::vector<const Filter*> filters_with_overlays(bool wanted) {
  std::vector<const Filter*> all = filters::all();
  std::erase_if(all, [wanted](const Filter* filter) {
    return wanted != (writes<WritesMending>(*filter) || writes<WritesRetouch>(*filter));
  });
  return all;
}

std::vector<const Image*> images_of(const Split& result) {
  std::vector<const Image*> images;
  for (const Image& level : result.levels) images.push_back(&level);
  for (const auto& [id, map] : result.maps) images.push_back(&map);
  return images;
}

Workspace with_donor() {
  static const Image donor = crop(sample("grass"), {0, 0, 64, 64});
  return {.donors = {{"", std::make_shared<ImagePicture>(donor)}}};
}

Split applied(const Picture& picture, const Settings& settings, const Context& context) {
  Result result = apply(picture, settings, context, with_donor());
  EXPECT_EQ(result.index(), settings.filter().writes.index());
  return images_in(std::move(result));
}

// The defaults, and a point for a filter that needs one.
Settings usual_settings(const Filter& filter) {
  Settings settings(filter);
  if (writes<WritesSelection>(filter)) settings.set("like", "0,0");
  return settings;
}

Settings random_settings(const Filter& filter, lab::Random& random) {
  Settings settings = usual_settings(filter);
  for (const Parameter& parameter : filter.parameters) {
    if (parameter.kind == Kind::kPoints) {
      if (random.chance(0.3F) && has_pretrained_networks()) settings.set(parameter.name, "0,0");
      continue;
    }
    if (random.chance(0.3F)) continue;
    if (const int count = static_cast<int>(parameter.choices.size()); count > 0) {
      settings.set(parameter.name, parameter.choices[random.between(0, count - 1)].name);
      continue;
    }
    const double last = parameter.max;
    // Mostly small values, which are quick, and now and then either end of the range.
    const double share =
        random.chance(0.15F) ? random.between(0, 1) : std::pow(random.uniform(), 3);
    const double value = parameter.min + share * (last - parameter.min);
    settings.set(parameter.name,
                 std::min(last, parameter.kind == Kind::kReal ? value : std::round(value)));
  }
  return settings;
}

TEST_P(EveryFilter, GivesFiniteLayersForRandomSizesAndSettings) {
  lab::Random random(11);
  int rounds = 16;
#ifdef __SANITIZE_ADDRESS__
  // Its latest cuts would take minutes.
  if (GetParam() == &filters::bands()) rounds = 7;
#endif
  for (int round = 0; round < rounds; ++round) {
    const Settings settings = random_settings(*GetParam(), random);
    const int width = round % 4 == 0 ? 1 : random.between(2, 60);
    const int height = round % 3 == 0 ? 1 : random.between(2, 60);
    const float contrast = std::array{1.0F, 0.0F, 1.0F, 8000.0F, -3.0F}[round % 5];
    const Image shapes = lab::textured_shapes(width, height, round % 2 == 0 ? 3 : 1, round);
    const Image image = lab::draw(width, height, shapes.channels(), [&](int x, int y, int c) {
      return contrast * shapes[c].at(x, y);
    });
    SCOPED_TRACE(std::to_string(width) + "x" + std::to_string(height) + "\n" + settings.save());

    const Split result = spelled_out(applied(ImagePicture(image), settings, threaded()));
    EXPECT_EQ(result.area, image.bounds());
    EXPECT_EQ(result.levels.size(), textures_of(settings).size());
    for (const Part& map : maps_of(settings)) EXPECT_TRUE(result.maps.contains(map.id));
    for (const Image* layer : images_of(result)) {
      ASSERT_EQ(layer->bounds(), image.bounds());
      for (const Plane& plane : *layer) EXPECT_TRUE(std::isfinite(lab::mean(plane)));
    }
  }
}

TEST_P(EveryFilter, LeavesAFlatPictureAlone) {
  const Image flat = lab::draw(50, 40, 3, [](int, int, int c) { return 1.7F - c; });
  const Split result = applied(ImagePicture(flat), usual_settings(*GetParam()), threaded());
  ASSERT_FALSE(images_of(result).empty());
  if (writes<WritesAddition>(*GetParam())) {
    // It is there to add texture, but no tone and no colour.
    const Image added = difference(flat, result.levels[0], Context());
    EXPECT_NEAR(lab::mean(added[0]), 0, 0.2 * lab::deviation(added[0]));
    EXPECT_GT(lab::psnr(Image(added[0].copy()), Image(added[2].copy())), 100);
    return;
  }
  for (const Image& level : result.levels) EXPECT_GT(lab::psnr(level, flat), 100);
  const Image black = lab::draw(50, 40, 3, [](int, int, int) { return 0.0F; });
  for (const auto& [id, map] : result.maps)
    EXPECT_TRUE(id == kMaskId ? range_of(map[0]).min == 1 : lab::psnr(map, black) > 60) << id;
}

// An unknown name or choice throws, so this finds a misspelt one in any function of a description,
// behind any switch.
TEST_P(EveryFilter, SpellsItsSettingsRight) {
  const Filter& filter = *GetParam();
  const Image image = crop(sample("grass"), {100, 100, 24, 20});
  const ImagePicture picture(image);
  const auto use = [&](const Settings& settings) {
    for (const Parameter& parameter : filter.parameters) {
      if (parameter.applies) parameter.applies(settings);
      if (parameter.shown) parameter.shown(settings);
    }
    written_layers(settings);
    preview_choices(settings);
    filter.revisions.back().planes(settings, 1);
    if (filter.revisions.back().reach != nullptr) filter.revisions.back().reach(settings);
    if (filter.marks != nullptr)
      filter.marks(settings,
                   *filter.revisions.back().survey(picture, settings, with_donor(), Context()));
    applied(picture, settings, Context());
  };
  for (const Parameter& parameter : filter.parameters) {
    std::vector<double> values{parameter.min,
                               parameter.kind == Kind::kLayer ? -1 : parameter.slider_end()};
    for (const Choice& choice : parameter.choices) values.push_back(parameter.parse(choice.name));
    for (const double value : values) {
      EXPECT_EQ(error_from([&] { use(usual_settings(filter).set(parameter.name, value)); }),
                "no error")
          << parameter.name << " " << value;
    }
  }
}

TEST_P(EveryFilter, HasItsAddedParametersLast) {
  int edition = 1;
  for (const Parameter& parameter : GetParam()->parameters) {
    EXPECT_TRUE(parameter.edition == edition || parameter.edition == ++edition) << parameter.name;
  }
}

TEST_P(EveryFilter, DoesNotDependOnTheThreadCount) {
  const Image image = crop(sample("chelsea"), {50, 20, 350, 200});
  const Settings settings = usual_settings(*GetParam());
  const Split one = applied(ImagePicture(image), settings, Context());
  const Split several = applied(ImagePicture(image), settings, threaded());
  EXPECT_EQ(lab::psnr(*images_of(one).back(), *images_of(several).back()), 200);
}

// A region moves the tiles' borders, and is what a preview or a selection asks for.
TEST_P(EveryFilter, GivesARegionThePixelsOfTheWhole) {
  const Filter& filter = *GetParam();
  const Image image = sample("coffee");
  const ImagePicture picture(image);
  const Settings settings = usual_settings(filter);
  const auto survey =
      filter.revisions.back().survey
          ? filter.revisions.back().survey(picture, settings, with_donor(), threaded())
          : nullptr;
  const Split whole =
      images_in(compute({picture, image.bounds(), settings, survey.get()}, threaded()));
  for (const Rect& region : {Rect{371, 203, 190, 90}, Rect{0, 330, 75, 70}}) {
    const Split part = images_in(compute({picture, region, settings, survey.get()}, threaded()));
    ASSERT_TRUE(part.area.contains(region));
    const double agreement = lab::psnr(crop(*images_of(part).back(), region.within(part.area)),
                                       crop(*images_of(whole).back(), region));
    EXPECT_GE(figure("dB", agreement), filter.revisions.back().reach != nullptr ? 70 : 40);
  }
}

// The mean step from the last column to the first, or row, over that between any two.
double seam_of(const Plane& plane, bool across) {
  const auto step_at = [&](int place) {
    const int count = across ? plane.width() : plane.height();
    const Plane steps = lab::draw(across ? plane.height() : plane.width(), 1, [&](int i, int) {
      const int next = (place + 1) % count;
      return std::abs(across ? plane.at(place, i) - plane.at(next, i)
                             : plane.at(i, place) - plane.at(i, next));
    });
    return lab::mean(steps);
  };
  const int last = (across ? plane.width() : plane.height()) - 1;
  double usual = 0;
  for (const int place : {0, 1, 2, 3, last - 4, last - 3, last - 2, last - 1})
    usual += step_at(place) / 8;
  return step_at(last) / usual;
}

TEST_P(EveryFilter, LeavesNoSeamInATile) {
  const Filter& filter = *GetParam();
  Settings settings(filter);
  ASSERT_EQ(settings.has("wrap"), writes<WritesSplit>(filter));
  if (!settings.has("wrap")) return;
  // Its sides are no multiples of any method's grid.
  // Remove Pattern needs more periods than the others to be sure.
  const int zoom = &filter == &filters::pattern() ? 3 : 1, width = 141 * zoom, height = 107 * zoom;
  // Remove Pattern leaves noise in the structure, where much of it would hide a seam.
  const float noise = &filter == &filters::pattern() ? 0.002F : 0.02F;
  lab::Random random(32);
  const Image tile(lab::draw(width, height, [&](int x, int y) {
    const auto wave = [&](float across, float down) {
      return std::sin(6.2831853F * (across * x / width + down * y / height) + 0.4F);
    };
    return 0.5F + 0.06F * wave(1, 1) +
           0.08F * (wave(23 * zoom, 4 * zoom) + wave(-5 * zoom, 18 * zoom)) +
           noise * random.normal();
  }));
  const auto seam = [&](const Split& result) {
    return std::max(seam_of(result.levels.back()[0], true),
                    seam_of(result.levels.back()[0], false));
  };
  const ImagePicture picture(tile);
  EXPECT_GT(figure("without", seam(applied(picture, settings, threaded()))), 1.4);
  const Split whole = applied(picture, settings.set("wrap", 1), threaded());
  EXPECT_LT(figure("with", seam(whole)), zoom == 1 ? 1.25 : 1.3);

  const auto survey =
      filter.revisions.back().survey
          ? filter.revisions.back().survey(picture, settings, with_donor(), threaded())
          : nullptr;
  for (const Rect& region : {Rect{5, 60, 50, 40}, Rect{90, 0, 51, 20}}) {
    const Split part = images_in(compute({picture, region, settings, survey.get()}, threaded()));
    EXPECT_GT(lab::psnr(crop(part.levels.back(), region.within(part.area)),
                        crop(whole.levels.back(), region)),
              45);
  }
}

TEST_P(EveryFilter, CanBeCancelled) {
  const Image image = sample("chelsea");
  Monitor monitor([&monitor](double /*fraction*/) { monitor.cancel(); });
  EXPECT_THROW(applied(ImagePicture(image), usual_settings(*GetParam()),
                       Context(serial_executor(), &monitor)),
               Cancelled);
}

TEST_P(EveryOverlay, GivesFinitePatchesForRandomSelectionsAndSettings) {
  lab::Random random(12);
  for (int round = 0; round < 16; ++round) {
    const Settings settings = random_settings(*GetParam(), random);
    const Workspace workspace = round % 2 == 0 ? Workspace() : with_donor();
    const int width = round % 5 == 0 ? 2 : random.between(2, 60),
              height = round % 7 == 0 ? 1 : random.between(2, 60);
    Image image = lab::textured_shapes(width, height, round % 3 == 0 ? 1 : 3, round);
    if (round % 4 == 0)
      transform_into(
          image[0], Context(), [](float value) { return 8000 * value - 3000; }, image[0]);
    const Rect selection = Rect{random.between(1, width - 1), random.between(0, height - 1),
                                random.between(1, 30), random.between(1, 30)}
                               .intersection(image.bounds());
    SCOPED_TRACE(std::to_string(round) + "\n" + settings.save());
    const std::string error = error_from([&] {
      const Image several =
          lab::overlaid(lab::Selected(image, selection), settings, threaded(), workspace);
      for (const Plane& plane : several) EXPECT_TRUE(std::isfinite(lab::mean(plane)));
      EXPECT_EQ(lab::psnr(several, lab::overlaid(lab::Selected(image, selection), settings,
                                                 Context(), workspace)),
                200);
    });
    EXPECT_TRUE(error == "no error" || error.starts_with("There is nothing left")) << error;
  }
}

TEST_P(EveryOverlay, LeavesAFlatPictureAloneAndCanBeCancelled) {
  const Image flat = lab::draw(90, 70, 3, [](int, int, int c) { return 0.7F - 0.1F * c; });
  const lab::Selected picture(flat, {30, 20, 30, 30});
  EXPECT_GT(lab::psnr(lab::overlaid(picture, Settings(*GetParam()), threaded()), flat), 100);
  Monitor monitor([&monitor](double /*fraction*/) { monitor.cancel(); });
  EXPECT_THROW(apply(picture, Settings(*GetParam()), Context(serial_executor(), &monitor)),
               Cancelled);
}

INSTANTIATE_TEST_SUITE_P(Catalogue, EveryOverlay, testing::ValuesIn(filters_with_overlays(true)),
                         [](const auto& instance) { return test_name(instance.param->name); });
INSTANTIATE_TEST_SUITE_P(Catalogue, EveryFilter, testing::ValuesIn(filters_with_overlays(false)),
                         [](const auto& instance) { return test_name(instance.param->name); });

}  // namespace
}  // namespace strata
