#include "plugins/pixels/render.h"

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

}  // namespace
}  // namespace strata::host
