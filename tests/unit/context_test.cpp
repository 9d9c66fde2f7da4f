#include <algorithm>
#include <filesystem>
#include <fstream>
#include <future>
#include <vector>

#include "common/base/memory.h"
#include "common/image/fill.h"
#include "common/image/latest_only.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

TEST(Threads, EachTaskRunsOnceAndNoWorkerTwiceAtATime) {
  for (const int threads : {1, 2, 7}) {
    ThreadPool pool(threads);
    for (const int count : {0, 1, 5, 1000}) {
      std::vector<int> runs(count);
      std::vector<std::atomic<bool>> busy(threads);
      Context(pool).for_each(count, [&](int index, int worker) {
        EXPECT_FALSE(busy.at(worker).exchange(true));
        ++runs[index];
        busy[worker] = false;
      });
      EXPECT_EQ(std::ranges::count(runs, 1), count);
    }
  }
}

TEST(Threads, AnExceptionReachesTheCaller) {
  const auto failing = [](int index, int /*worker*/) {
    if (index == 40) throw Error("task 40");
  };
  EXPECT_EQ(error_from([&] { threaded().for_each(100, failing); }), "task 40");
}

TEST(Threads, CancellingStopsTheWork) {
  ThreadPool pool(3);
  Monitor monitor;
  std::atomic<int> runs = 0;
  const auto task = [&](int /*index*/, int /*worker*/) {
    ++runs;
    monitor.cancel();
  };
  EXPECT_THROW(Context(pool, &monitor).for_each(1000, task), Cancelled);
  EXPECT_LE(runs, 3);
}

TEST(Threads, ProgressRisesWithinItsPartOnTheCallersThread) {
  ThreadPool pool(3);
  std::vector<double> seen;
  Monitor monitor([&, caller = std::this_thread::get_id()](double fraction) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    seen.push_back(fraction);
  });
  const Context part = Context(pool, &monitor).part(0.5, 1).part(0, 0.5);
  part.for_each(500, [](int, int) {});
  part.checkpoint(1);
  ASSERT_FALSE(seen.empty());
  EXPECT_TRUE(std::ranges::is_sorted(seen));
  EXPECT_GE(seen.front(), 0.5);
  EXPECT_NEAR(seen.back(), 0.75, 0.006);
}

TEST(Threads, ANewPreviewCancelsTheRunningOneAndReplacesTheWaitingOne) {
  std::promise<void> started;
  std::promise<void> release;
  std::promise<void> finished;
  std::vector<int> completed;
  LatestOnly worker(serial_executor());
  worker.submit([&](const Context& context) {
    started.set_value();
    release.get_future().wait();
    context.checkpoint(1);
    completed.push_back(1);
  });
  started.get_future().wait();
  worker.submit([&](const Context&) { completed.push_back(2); });
  worker.submit([&](const Context&) {
    completed.push_back(3);
    finished.set_value();
  });
  release.set_value();
  finished.get_future().wait();
  EXPECT_EQ(completed, std::vector{3});
}

TEST(Tiling, TilesCoverEachPixelOnceAndStartOnAVector) {
  lab::Random random(1);
  for (int round = 0; round < 50; ++round) {
    Plane covered(random.between(1, 300), random.between(1, 300), 0);
    for_tiles(covered.bounds(), random.between(1, 200), Context(), [&](const Rect& tile, int) {
      EXPECT_EQ(tile.x % kMaxLanes, 0);
      for (int i = 0; i < tile.area(); ++i)
        ++covered.at(tile.x + i % tile.width, tile.y + i / tile.width);
    });
    EXPECT_EQ(lab::mean(covered), 1);
    EXPECT_EQ(lab::deviation(covered), 0);
  }
}

TEST(Tiling, BordersAreMirroredAnyDistance) {
  const Plane row = crop(lab::draw(3, 1, [](int x, int) { return x; }), {-7, -2, 14, 1});
  EXPECT_EQ(std::vector(row.row(0), row.row(0) + 14),
            (std::vector<float>{0, 0, 1, 2, 2, 1, 0, 0, 1, 2, 2, 1, 0, 0}));
}

TEST(Tiling, IteratingInPlaceReadsOnlyThePreviousResult) {
  for (const int margin : {1, 20, 150}) {
    const Image image = lab::textured_shapes(530, 1300 - 6 * margin, 1, margin);
    Image moved = image.copy();
    for (const int sign : {1, -1}) {
      const Image before = moved.copy();
      iterate_tiles(
          moved, margin, 1, margin == 1 ? threaded() : Context(),
          [&](const Image& padded, const Rect& tile, Image& out, int) {
            paste(padded[0].view().part({margin, margin + sign * margin, tile.width, tile.height}),
                  out[0], tile.x, tile.y);
          });
      EXPECT_EQ(lab::psnr(moved, crop(before, image.bounds().moved(0, sign * margin))), 200);
    }
  }
}

TEST(Fill, UnknownPixelsContinueTheirSurroundings) {
  const Plane known = lab::draw(70, 40, [](int x, int) { return x < 20 || x >= 50; });
  Image image(lab::draw(70, 40, [](int x, int) { return x < 20 ? 0.2F : x >= 50 ? 0.6F : 9; }));
  fill_unknown(image, known, threaded());
  EXPECT_EQ(image[0].at(19, 5), 0.2F);
  EXPECT_NEAR(image[0].at(20, 5), 0.2, 0.02);
  EXPECT_NEAR(image[0].at(35, 5), 0.4, 0.1);
  EXPECT_NEAR(image[0].at(49, 5), 0.6, 0.02);
}

TEST(Limits, RefusalsNameTheCause) {
  EXPECT_NO_THROW(require_size(16000, 16000));
  EXPECT_NE(error_from([] { require_size(16000, 16001); }).find("256 megapixels"),
            std::string::npos);
  EXPECT_NO_THROW(require_memory(1 << 20));
  EXPECT_NE(error_from([] { require_memory(int64_t{1} << 50); }).find("not enough memory"),
            std::string::npos);
}

TEST(Recycling, UsesBlocksAgainAndKeepsNoneAfterwards) {
  {
    const Recycling recycling;
    const float* first = Plane(300, 200).row(0);
    EXPECT_GE(Recycling::kept_bytes(), 300 * 200 * 4);
    // A far smaller plane would waste it.
    EXPECT_NE(Plane(100, 100).row(0), first);
    EXPECT_EQ(Plane(290, 190).row(0), first);
  }
  EXPECT_EQ(Recycling::kept_bytes(), 0);
  EXPECT_FALSE(Plane(300, 200).empty());
  EXPECT_EQ(Recycling::kept_bytes(), 0);
}

TEST(Memory, ObeysTheTightestControlGroupOfEitherVersion) {
  const std::filesystem::path root = std::filesystem::path(testing::TempDir()) / "strata-groups";
  const auto put = [&](const char* name, const char* text) {
    create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  };
  put("proc/self/cgroup", "5:cpu:/memory\n4:hugetlb,memory:/jobs/one\n0::/user\n");
  put("sys/fs/cgroup/memory/jobs/one/memory.limit_in_bytes", "9223372036854771712\n");
  put("sys/fs/cgroup/memory/jobs/memory.limit_in_bytes", "1000\n");
  put("sys/fs/cgroup/memory/jobs/memory.stat", "rss 5\ntotal_rss 300\n");
  put("sys/fs/cgroup/user/memory.max", "max\n");
  EXPECT_EQ(left_in_control_groups(root.string()), 700);
  put("sys/fs/cgroup/user/memory.max", "600\n");
  put("sys/fs/cgroup/user/memory.stat", "anon 100\n");
  EXPECT_EQ(left_in_control_groups(root.string()), 500);
  remove_all(root);
}

}  // namespace
}  // namespace strata
