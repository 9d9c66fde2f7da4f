#include "plugins/pixels/render.h"

#include <future>

#include "common/catalogue.h"
#include "common/image/latest_only.h"
#include "plugins/pixels/previewer.h"
#include "plugins/pixels/texture_code.h"
#include "tests/unit/support.h"

namespace strata::host {
namespace {

TEST(TextureCode, EveryPairOfCodesAddsUpAndLandsWithinOne) {
  for (int source = 0; source <= 255; ++source) {
    for (int target = -3; target <= 258; ++target) {
      int rest = source;
      const int k = take_texture_code(rest, static_cast<float>(target), 255);
      ASSERT_TRUE(k >= 0 && k <= 255 && rest >= 0 && rest <= 255);
      ASSERT_EQ(rest + 2 * k - 255, source);
      ASSERT_LE(std::abs(rest - std::clamp(target, 0, 255)), 1);
    }
  }
}

// Each round has a format that babl has not made yet. Were two threads to make one each, they would
// get different ones. All are in one space, since babl 0.1.98 crashes at about the twelfth.
TEST(Threads, AgreeOnANewFormat) {
  constexpr int kThreads = 4;
  const std::array<std::string, 6> models{"RGB", "R'G'B'", "R~G~B~", "Y", "Y'", "Y~"};
  const std::array<std::string, 5> types{"u8", "u16", "u32", "half", "float"};
  babl_init();
  const Babl* curve = babl_trc("sRGB");
  const Babl* space =
      babl_space_from_chromaticities(nullptr, 0.3127, 0.329, 0.6, 0.33, 0.3, 0.6, 0.15, 0.06, curve,
                                     curve, curve, BABL_SPACE_FLAG_NONE);
  for (size_t round = 0; round < models.size() * types.size(); ++round) {
    const std::string name = models[round % models.size()] + " " + types[round / models.size()];
    const Babl* format = babl_format_with_space(name.c_str(), space);
    std::array<const Babl*, kThreads> made{};
    std::atomic<int> waiting = kThreads;
    std::vector<std::jthread> threads;
    threads.reserve(kThreads);
    for (const Babl*& one : made) {
      threads.emplace_back([&, slot = &one] {
        for (--waiting; waiting > 0;) continue;
        *slot = Encoding(format).with_alpha(true).format();
      });
    }
    threads.clear();
    EXPECT_EQ(std::ranges::count(made, made[0]), kThreads) << "round " << round;
  }
}

Source source_from(const Image& image) {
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
  return Source(std::move(pixels));
}

TEST(Previewer, ShowsThePixelsOfTheFinalRender) {
  const Source source = source_from(crop(sample("chelsea"), {100, 20, 200, 120}));
  const Rect window{110, 50, 60, 40};
  Previewer previewer(source, nullptr);
  Settings settings(filters::patch_shift());
  settings.set("output", "adjusted");
  for (const auto& [name, value] : {std::pair{"gain", 2}, {"size", 9}, {"gain", -1}}) {
    settings.set(name, value);
    const Pixels frame = previewer.render(settings, window, "result", threaded());
    const Pixels final = render_adjusted(source, apply(source, settings, threaded()),
                                         single_texture(settings), window, threaded());
    EXPECT_TRUE(std::equal(frame.data(), frame.data() + window.area() * 4, final.data())) << name;
  }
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
      Pixels frame = previewer.render(settings, window, "structure", context);
      if (request == 0) last.set_value(std::move(frame));
    });
    std::this_thread::sleep_for(std::chrono::milliseconds(5 * request));
  }
  const Pixels frame = last.get_future().get();
  const Pixels fresh = Previewer(source, nullptr).render(settings, window, "structure", Context());
  int largest = 0;
  for (int i = 0; i < window.area() * 4; ++i)
    largest = std::max(
        largest, std::abs(static_cast<int>(frame.data()[i]) - static_cast<int>(fresh.data()[i])));
  return largest;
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
  counted.run = [](const Request& request, const Context& context) {
    ++runs;
    return filters::patch_shift().run(request, context);
  };
  const Source source = source_from(sample("chelsea"));
  Previewer previewer(source, nullptr);
  Settings settings(counted);
  previewer.render(settings, {0, 0, 64, 64}, "structure", threaded());
  previewer.render(settings.set("gain", 3), {0, 0, 64, 64}, "texture", threaded());
  EXPECT_EQ(runs, 1);
  previewer.render(settings.set("size", 7), {0, 0, 64, 64}, "texture", threaded());
  previewer.render(settings, {64, 0, 64, 64}, "texture", threaded());
  EXPECT_EQ(runs, 3);
}

}  // namespace
}  // namespace strata::host
