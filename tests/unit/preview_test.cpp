#include <future>

#include "common/catalogue.h"
#include "common/image/latest_only.h"
#include "common/image/pointwise.h"
#include "plugins/pixels/previewer.h"
#include "plugins/pixels/render.h"
#include "plugins/pixels/viewport.h"
#include "tests/unit/support.h"

namespace strata::host {
namespace {

Pixels bytes_from(const Image& image) {
  babl_init();
  Pixels pixels(image.bounds(), babl_format("R'G'B'A u8"));
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      for (int c = 0; c < 4; ++c) {
        pixels.at(x, y)[c] =
            static_cast<std::byte>(c == 3 ? 255 : std::lround(255 * image[c].at(x, y)));
      }
    }
  }
  return pixels;
}

Source source_from(const Image& image) { return Source(bytes_from(image)); }

Image colours_of(const Pixels& pixels) {
  Pixels copy(pixels.rect(), pixels.format());
  std::copy_n(pixels.data(), pixels.rect().area() * pixels.pixel_bytes(), copy.data());
  return Source(std::move(copy)).read(pixels.rect(), Context());
}

TEST(Previewer, ShowsTheFinalRenderReducedAtAnyZoom) {
  const Image photo = crop(sample("chelsea"), {100, 20, 200, 120});
  const Rect selected{13, 9, 150, 100};
  const Source source(bytes_from(photo), selected, Plane(selected.width, selected.height, 1));
  Previewer previewer(source, nullptr);
  Settings settings(filters::patch_shift());
  settings.set("output", "adjusted");
  int octaves = 0;
  for (const auto& [name, value] : {std::pair{"gain", 2}, {"size", 9}, {"gain", 6}}) {
    settings.set(name, value);
    const Sight sight{{104, 48, 80, 56}, octaves++, "result"};
    const Split result = lab::apply_split(source, settings, threaded());
    const Pixels final = render_adjusted(
        source, result, Mixer(source, result, settings, threaded()), sight.rect, threaded());
    const Image wanted = lab::reduce_by_area(colours_of(final), 1 << sight.octaves);
    EXPECT_GT(lab::psnr(colours_of(previewer.render(settings, sight, threaded())), wanted), 70)
        << name;
    EXPECT_GT(lab::psnr(colours_of(previewer.original(sight, threaded())),
                        lab::reduce_by_area(crop(photo, sight.rect), 1 << sight.octaves)),
              70);
  }
}

TEST(Previewer, DraftsAreNearTheRenderAndNeedNoRunAtFullSize) {
  static int64_t largest_run = 0;
  Filter counted = filters::adjust();
  counted.revisions.back().run = [](const Request& request, const Context& context) {
    largest_run = std::max(largest_run, request.region.area());
    return filters::adjust().revisions.back().run(request, context);
  };
  const Source source = source_from(crop(sample("chelsea"), {100, 20, 256, 192}));
  const Sight sight{source.bounds(), 2, "result"};
  Previewer previewer(source, nullptr);
  Settings settings(counted);
  settings.set("size", 48);
  for (const double gain : {0.0, 0.5}) {
    largest_run = 0;
    const Image draft = colours_of(
        previewer.draft(settings.set("gain", gain), sight, threaded()).value_or(Pixels()));
    EXPECT_EQ(largest_run, gain == 0 ? 64 * 48 : 0);
    const Image final = colours_of(previewer.render(settings, sight, threaded()));
    const double unfiltered = lab::psnr(colours_of(previewer.original(sight, threaded())), final);
    // Once there is a render, drafts are made from that.
    EXPECT_GT(figure("dB", lab::psnr(draft, final)),
              gain == 0 ? figure("unfiltered", unfiltered) + 3 : 50);
  }
}

TEST(Previewer, AmplifiesOnlyATexture) {
  const Source source = source_from(crop(sample("chelsea"), {100, 20, 64, 64}));
  Previewer previewer(source, nullptr);
  const auto contrast = [&](const char* shown, float factor) {
    return lab::deviation(colours_of(previewer.render(
        Settings(filters::patch_shift()), {source.bounds(), 0, shown, factor}, threaded()))[1]);
  };
  EXPECT_NEAR(contrast("texture", 4) / contrast("texture", 1), 4, 0.01);
  EXPECT_EQ(contrast("structure", 4), contrast("structure", 1));
}

// As when a slider is dragged: each request cancels the one before, wherever that has got to.
// Returns how many codes the last frame is from a fresh one.
int error_after_a_flood(const Filter& filter, const char* dragged) {
  const Source source = source_from(crop(sample("chelsea"), {100, 20, 100, 270}));
  const Rect window{10, 30, 80, 200};
  ThreadPool pool(3);
  Settings settings(filter);
  Previewer previewer(source, nullptr);
  std::promise<Pixels> last;
  LatestOnly worker(pool);
  for (int request = 12; request >= 0; --request) {
    settings.set(dragged, 3 + request % 5);
    worker.submit([&, settings, request](const Context& context) {
      Pixels frame = previewer.render(settings, {window, 0, "structure"}, context);
      if (request == 0) last.set_value(std::move(frame));
    });
    std::this_thread::sleep_for(std::chrono::milliseconds(5 * request));
  }
  const Pixels frame = last.get_future().get();
  const Pixels fresh =
      Previewer(source, nullptr).render(settings, {window, 0, "structure"}, Context());
  const Image error = difference(colours_of(frame), colours_of(fresh), Context());
  const auto [least, most] = range_of(error[1]);
  return static_cast<int>(std::lround(255 * std::max(-least, most)));
}

TEST(Previewer, EndsWithTheLastSettingsAfterAFloodOfRequests) {
  EXPECT_EQ(error_after_a_flood(filters::patch_shift(), "size"), 0);
}

// A solve that was interrupted starts again from where it was, and so ends a little further on.
TEST(SpectralPreview, SurvivesAFloodOfRequests) {
  EXPECT_LE(error_after_a_flood(filters::bands(), "bands"), 6);
}

TEST(Previewer, RunsTheMethodOnlyWhenItsSettingsChange) {
  static int runs = 0;
  Filter counted = filters::patch_shift();
  counted.revisions.back().run = [](const Request& request, const Context& context) {
    ++runs;
    return filters::patch_shift().revisions.back().run(request, context);
  };
  const Source source = source_from(sample("chelsea"));
  Previewer previewer(source, nullptr);
  Settings settings(counted);
  previewer.render(settings, {{0, 0, 64, 64}, 0, "structure"}, threaded());
  previewer.render(settings.set("gain", 3), {{0, 0, 64, 64}, 0, "texture"}, threaded());
  EXPECT_EQ(runs, 1);
  previewer.render(settings.set("size", 7), {{0, 0, 64, 64}, 0, "texture"}, threaded());
  previewer.render(settings, {{64, 0, 64, 64}, 0, "texture"}, threaded());
  EXPECT_EQ(runs, 3);
}

TEST(Viewport, ZoomsAboutThePointerBetweenFitAndFourTimes) {
  Viewport view({0, 0, 6000, 4000}, {0, 0, 6000, 4000});
  view.resize(900, 500);
  EXPECT_EQ(view.zoom(), 0.125);
  EXPECT_EQ(view.visible(), (Rect{0, 0, 6000, 4000}));
  EXPECT_EQ(view.octaves(), 3);

  const Point place{2400, 1600}, pointer = view.to_screen(place);
  for (int i = 0; i < 20; ++i) view.step(1, pointer);
  EXPECT_EQ(view.zoom(), 4);
  // Each step rounds to whole pixels of the screen.
  EXPECT_NEAR(view.to_screen(place).x, pointer.x, 20);
  view.toggle_actual_size(pointer);
  EXPECT_EQ(view.visible().area(), 900 * 500);
  view.toggle_actual_size(pointer);
  EXPECT_EQ(view.zoom(), 4);
  view.pan(1e6, -1e6);
  EXPECT_EQ(view.visible(), (Rect{0, 3875, 225, 125}));
  for (int i = 0; i < 20; ++i) view.step(-1, pointer);
  EXPECT_TRUE(view.fitted());
  view.resize(450, 500);
  EXPECT_EQ(view.zoom(), 0.075);
}

TEST(Viewport, OpensOnTheSelectionAndEnlargesItByWholeNumbers) {
  Viewport view({1000, 2000, 300, 200}, {0, 0, 6000, 4000});
  view.resize(900, 500);
  EXPECT_EQ(view.zoom(), 2);
  EXPECT_EQ(view.to_screen({1150, 2100}).x, 450);
}

}  // namespace
}  // namespace strata::host
