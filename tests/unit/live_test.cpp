// The GEGL module, loaded as GEGL loads it.
#include "plugins/gegl/live.h"

#include "common/catalogue.h"
#include "plugins/gegl/structure_cache.h"
#include "plugins/pixels/render.h"
#include "tests/gegl_graph.h"
#include "tests/unit/support.h"

namespace strata::live {
namespace {

using host::Pixels;

// What the plug-in writes into its adjusted layer.
Image from_plug_in(const Filter& filter, const Image& image, double gain) {
  const host::Source source(interleaved(image));
  Settings settings(filter);
  settings.set("gain", gain);
  if (settings.has("output")) settings.set("output", "adjusted");
  const Split result = lab::apply_split(source, settings, threaded());
  return planes_of(host::render_adjusted(
      source, result, Mixer(source, result, settings, threaded()), image.bounds(), threaded()));
}

Image rendered(const GeglGraph& graph, const Rect& bounds, int side) {
  Pixels pixels(bounds, babl_format("R'G'B'A float"));
  for_tiles(bounds, side, Context(),
            [&](const Rect& tile, int /*worker*/) { graph.render(tile, &pixels); });
  return planes_of(pixels);
}

// What is logged where GIMP listens.
std::string warning_of(const std::function<void()>& work) {
  std::string logged;
  const guint handler = g_log_set_handler(
      "GEGL", G_LOG_LEVEL_WARNING,
      [](const gchar*, GLogLevelFlags, const gchar* message, gpointer text) {
        *static_cast<std::string*>(text) = message;
      },
      &logged);
  work();
  g_log_remove_handler("GEGL", handler);
  return logged;
}

class Live : public testing::Test {
 public:
  static void SetUpTestSuite() { start_gegl_with_module(); }
};

class EveryOperation : public Live, public testing::WithParamInterface<const Filter*> {
 protected:
  const Filter& filter = *GetParam();
  // With a transparent hole across a border between cells.
  const Image photo = crop(sample("coffee"), {20, 100, 560, 140});
  // Remove Pattern would leave a photo without one as it is.
  const float weave = &filter == &filters::pattern() ? 0.06F : 0;
  const Image image = lab::draw(560, 140, 4, [this](int x, int y, int c) {
    return c < 3 ? photo[c].at(x, y) *
                       (1 + weave * (lab::stripes(x, y, 5, 20) + lab::stripes(x, y, 5, 110)))
                 : std::clamp(std::hypot(x - 250.0F, y - 70.0F) - 30, 0.0F, 1.0F);
  });
  const Rect bounds = image.bounds().moved(-13, 7);
};

TEST_F(Live, APictureWithoutAPatternPassesThrough) {
  const Image photo = crop(sample("chelsea"), {60, 40, 300, 200});
  const Image image = lab::draw(300, 200, 4, [&](int x, int y, int c) {
    return c < 3 ? photo[c].at(x, y) : 0.5F + x / 600.0F;
  });
  const GeglGraph graph("pattern", interleaved(image, -13, 7));
  EXPECT_GT(lab::psnr(rendered(graph, image.bounds().moved(-13, 7), 100), image), 150);
}

TEST_P(EveryOperation, GivesThePlugInsPixelsWholeOrInTiles) {
  const Image expected = from_plug_in(filter, image, -0.5);
  EXPECT_LT(figure("dB from the input", lab::psnr(expected, image)), 45);
  for (const int side : {64, 1000}) {
    const GeglGraph graph(filter.live.name, interleaved(image, bounds.x, bounds.y));
    gegl_node_set(graph.node(), "gain", -0.5, nullptr);
    EXPECT_GT(figure("dB", lab::psnr(rendered(graph, bounds, side), expected)), 55);
  }
}

TEST_P(EveryOperation, ShowsNothingStale) {
  GeglGraph graph(filter.live.name, interleaved(image, bounds.x, bounds.y));
  gegl_node_set(graph.node(), "gain", 0.0, nullptr);
  const Image before = rendered(graph, bounds, 1000);

  const Image stroke = lab::textured_shapes(50, 50, 3, 19);
  Image painted = image.copy();
  for (int c = 0; c < 3; ++c) paste(stroke[c].view(), painted[c], 490, 60);
  graph.write(interleaved(stroke, bounds.x + 490, bounds.y + 60));
  EXPECT_GT(lab::psnr(rendered(graph, bounds, 1000), from_plug_in(filter, painted, 0)), 55);
  gegl_node_set(graph.node(), "gain", 1.0, nullptr);
  EXPECT_GT(lab::psnr(rendered(graph, bounds, 1000), painted), 120);
  gegl_node_set(graph.node(), "gain", 0.0, nullptr);
  graph.write(interleaved(image, bounds.x, bounds.y));
  EXPECT_GT(lab::psnr(rendered(graph, bounds, 1000), before), 120);
}

TEST_P(EveryOperation, HasThePlugInsParameters) {
  const GeglGraph graph(filter.live.name, interleaved(image));
  for (const Parameter& parameter : filter.parameters) {
    const std::string name = parameter.name;
    const bool about_layers = parameter.map_label != nullptr || name == "output" ||
                              name == "mask" || name == "merged" || parameter.kind == Kind::kPoints;
    EXPECT_EQ(gegl_node_find_property(graph.node(), parameter.name) == nullptr, about_layers)
        << parameter.name;
  }
}

INSTANTIATE_TEST_SUITE_P(Module, EveryOperation, testing::ValuesIn(filters::live()),
                         [](const auto& instance) { return test_name(instance.param->live.name); });

TEST_F(Live, Revision1IgnoresThePropertiesThatCameAfterIt) {
  const Image image = lab::textured_shapes(96, 64, 3, 22);
  const auto look = [&](int revision, bool changed) {
    const GeglGraph graph("texture", interleaved(image));
    gegl_node_set(graph.node(), "revision", revision, "gain", 3.0, nullptr);
    if (changed) gegl_node_set(graph.node(), "protect-tones", FALSE, "colour", 0.0, nullptr);
    return rendered(graph, image.bounds(), 1000);
  };
  EXPECT_EQ(lab::psnr(look(1, false), look(1, true)), 200);
  EXPECT_LT(lab::psnr(look(2, false), look(2, true)), 45);
}

TEST_F(Live, ALookFromTheFutureIsNotGuessedAt) {
  const Image image = lab::textured_shapes(64, 64, 3, 21);
  const GeglGraph graph("texture", interleaved(image));
  int revision = 0;
  gegl_node_get(graph.node(), "revision", &revision, nullptr);
  EXPECT_EQ(revision, std::ssize(filters::adjust().revisions));
  gegl_node_set(graph.node(), "revision", revision + 1, nullptr);
  EXPECT_NE(warning_of([&] {
              EXPECT_EQ(lab::psnr(image, rendered(graph, image.bounds(), 1000)), 200);
            }).find("newer Strata"),
            std::string::npos);
}

TEST_F(Live, AStoredRevisionRunsItsOwnFunctions) {
  Filter revised = filters::patch_shift();
  revised.live.stores_revision = true;
  revised.revisions.push_back(revised.revisions[0]);
  revised.revisions[1].run = [](const Request& request, const Context& context) -> Result {
    Split result{.area = request.region};
    result.levels.push_back(request.picture.read(request.region, context));
    return result;
  };
  const Filter operation = as_operation(revised);
  const Image image = lab::textured_shapes(64, 64, 3, 21);
  const auto structure = [&](const Settings& settings) {
    return std::move(lab::apply_split(ImagePicture(image), settings, Context()).levels[0]);
  };
  EXPECT_EQ(lab::psnr(structure(Settings(revised)), image), 200);
  EXPECT_EQ(lab::psnr(structure(Settings(operation)), image), 200);
  EXPECT_EQ(lab::psnr(structure(Settings(operation).set("revision", 1)),
                      structure(Settings(filters::patch_shift()))),
            200);
}

TEST_F(Live, AStrokeAtOneBorderOfATileShowsAtTheOther) {
  const Rect bounds{0, 0, 4000, 3000};
  Session session;
  EXPECT_EQ(
      Plan(Settings(filters::patch_shift()).set("wrap", 1), bounds, session).affected({0, 0, 5, 5}),
      bounds);
}

TEST_F(Live, ALocalFilterReadsAndRedoesOnlyTheNeighbourhood) {
  Session session;
  const Plan plan(Settings(filters::patch_shift()), {0, 0, 4000, 3000}, session);
  const Rect stroke{2020, 1510, 50, 50};
  EXPECT_TRUE(plan.affected(stroke).contains(stroke.grown(27)));
  EXPECT_LT(plan.required(plan.affected(stroke)).area(), 4000 * 3000 / 30);
}

// Renders as GEGL does, with a copy of a filter that counts its work.
class Counted {
 public:
  Counted(const Filter& filter, const Image& image) : counting_(filter), bounds_(image.bounds()) {
    original = &filter;
    counting_.revisions.back().run = [](const Request& request, const Context& context) {
      pixels += request.region.area();
      return original->revisions.back().run(request, context);
    };
    if (filter.revisions.back().survey != nullptr) {
      counting_.revisions.back().survey = [](const Picture& picture, const Settings& settings,
                                             const Workspace& workspace, const Context& context) {
        ++surveys;
        return original->revisions.back().survey(picture, settings, workspace, context);
      };
    }
    const GeglRectangle extent{0, 0, bounds_.width, bounds_.height};
    for (auto* buffer : {&input_, &output_})
      buffer->reset(gegl_buffer_new(&extent, babl_format("R'G'B'A float")));
    host::write_buffer(interleaved(image), input_.get());
    pixels = surveys = 0;
  }

  // These return how many pixels were computed.
  int64_t set(const char* name, double value) {
    settings_.set(name, value);
    session_.note_all_stale();
    return render(bounds_);
  }
  int64_t paint(const Image& stroke, int x, int y) {
    host::write_buffer(interleaved(stroke, x, y), input_.get());
    return render(plan().affected(stroke.bounds().moved(x, y)).intersection(bounds_));
  }
  Image shown() const {
    return planes_of(
        host::read_buffer(output_.get(), bounds_, gegl_buffer_get_format(output_.get())));
  }

  static inline std::atomic<int> surveys;

 private:
  Plan plan() { return {settings_, bounds_, session_}; }
  int64_t render(const Rect& rect) {
    plan().render(input_.get(), gegl_buffer_get_format(input_.get()), plan().rendered(rect),
                  output_.get());
    return pixels.exchange(0);
  }

  static inline const Filter* original;
  static inline std::atomic<int64_t> pixels;
  Filter counting_;
  Settings settings_{counting_};
  Rect bounds_;
  Session session_;
  host::Ref<GeglBuffer> input_, output_;
};

TEST_F(Live, ANewGainDoesNotRunTheMethodAgain) {
  Counted live(filters::patch_shift(), lab::textured_shapes(900, 40, 3, 20));
  EXPECT_EQ(live.set("gain", 0), 900 * 40);
  EXPECT_EQ(live.set("gain", 2), 0);
  EXPECT_EQ(live.set("iterations", 2), 900 * 40);
}

TEST_F(Live, AStrokeUnderLiveTextureIsRedoneNearbyWithTheSameSurvey) {
  Image image = crop(sample("coffee"), {0, 0, 1400, 1000});
  Counted live(filters::adjust(), image);
  EXPECT_EQ(live.set("gain", 0), image.bounds().area());
  const Image stroke = lab::draw(50, 50, 3, [](int, int, int c) { return 0.2F + 0.3F * c; });
  EXPECT_LT(live.paint(stroke, 490, 230), image.bounds().area() / 9);
  EXPECT_EQ(Counted::surveys, 1);

  for (int c = 0; c < 3; ++c) paste(stroke[c].view(), image[c], 490, 230);
  const Rect around{300, 40, 430, 430};
  EXPECT_GT(figure("dB from a new render",
                   lab::psnr(crop(live.shown(), around),
                             crop(from_plug_in(filters::adjust(), image, 0), around))),
            55);
  // Another picture is surveyed anew.
  live.paint(crop(image, image.bounds().moved(7, 3)), 0, 0);
  EXPECT_EQ(Counted::surveys, 2);
}

std::shared_ptr<StructureCache::Entry> cache_entry(uint64_t survey, int side) {
  auto entry = std::make_shared<StructureCache::Entry>(
      StructureCache::Entry{{Settings(filters::adjust()), {}, survey}, {0, 0, side, side}});
  entry->result.levels.emplace_back(side, side, 1);
  return entry;
}

TEST_F(Live, TheCacheForgetsItsOldestEntriesToStayInItsBudget) {
  StructureCache cache(100'000, std::chrono::hours(1));
  const auto has = [&](uint64_t n) {
    return !cache.find(cache_entry(n, 1)->key, {0, 0, 1, 1}).empty();
  };
  cache.add(cache_entry(1, 100));
  cache.add(cache_entry(2, 100));
  EXPECT_TRUE(has(1));
  cache.add(cache_entry(3, 100));
  cache.add(cache_entry(4, 1000));
  for (uint64_t n = 1; n <= 4; ++n) EXPECT_EQ(has(n), n % 2 == 1) << n;
}

TEST_F(Live, TheCacheGivesItsMemoryBackEachTimeThatItIsIdle) {
  StructureCache cache(100'000, std::chrono::milliseconds(5));
  for (int round = 0; round < 2; ++round) {
    std::shared_ptr<StructureCache::Entry> entry = cache_entry(1, 100);
    const std::weak_ptr watched = entry;
    cache.add(std::move(entry));
    for (int i = 0; i < 10'000 && !watched.expired(); ++i) g_usleep(1000);
    EXPECT_TRUE(watched.expired());
    EXPECT_EQ(cache.bytes(), 0);
  }
}

TEST_F(Live, AFailurePassesTheInputThroughAndSaysWhy) {
  // Empty tiles make the input larger than the limit, at no cost.
  const Image image = lab::textured_shapes(64, 64, 3, 21);
  GeglGraph graph("patch-shift", interleaved(image));
  GeglBuffer* buffer = nullptr;
  gegl_node_get(gegl_node_get_producer(graph.node(), "input", nullptr), "buffer", &buffer, nullptr);
  const GeglRectangle huge{0, 0, 20000, 20000};
  gegl_buffer_set_extent(host::Ref<GeglBuffer>(buffer).get(), &huge);

  const std::string logged =
      warning_of([&] { EXPECT_EQ(lab::psnr(image, rendered(graph, image.bounds(), 1000)), 200); });
  EXPECT_NE(logged.find("the limit is 256 megapixels"), std::string::npos);
}

}  // namespace
}  // namespace strata::live
