#include "common/edges/detector.h"
#include "common/legacy/automatic.h"
#include "common/split/refinement.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

using legacy::kFirstNetwork;

constexpr std::array kDesigns{&kFinder, &kRefiner, &kFirstNetwork};
constexpr size_t kHeader = 24;

void expect_clear_errors(const ModelKind& kind,
                         const std::function<void(std::string_view)>& parse) {
  const std::string file = read_model_file(kind);
  const auto error_for = [&](const std::string& bytes) {
    return error_from([&] { parse(bytes); });
  };
  const auto message = [&](const char* fault) {
    return std::string("The model ") + kind.file_name + " is " + fault + ". Install Strata again.";
  };
  const auto changed = [&](size_t at) {
    return std::string(file).replace(at, 1, 1, static_cast<char>(file[at] ^ 4));
  };
  EXPECT_EQ(error_for(file), "no error");
  for (const size_t length : {size_t{0}, size_t{10}, kHeader, file.size() / 2, file.size() - 1}) {
    EXPECT_EQ(error_for(file.substr(0, length)), message("cut short"));
  }
  for (const size_t at : {size_t{0}, size_t{9}, size_t{21}, kHeader, file.size() - 1}) {
    EXPECT_EQ(error_for(changed(at)), message("damaged"));
  }
  EXPECT_EQ(error_for(file + '\0'), message("damaged"));
  EXPECT_EQ(error_for(changed(12)), message("for another version of Strata"));
}

TEST(Models, ATruncatedOrDamagedFileGivesAClearError) {
  expect_clear_errors(kForestModel, Forest::parse);
  for (const Design* design : kDesigns)
    expect_clear_errors(design->model,
                        [=](std::string_view file) { Network::parse(*design, file); });
}

TEST(Models, AMissingFileIsNamed) {
  EXPECT_NE(error_from([] {
              read_model_file({"absent.bin", "NONE", 1});
            }).find("absent.bin cannot be read"),
            std::string::npos);
}

TEST(Models, AreWithinTheirSizeLimits) {
  EXPECT_LE(read_model_file(kForestModel).size(), 8'000'000);
  for (const Design* design : kDesigns) EXPECT_LT(read_model_file(design->model).size(), 2'000'000);
}

// Parses a model with its payload edited and the checksum made right again, so that the parser
// itself meets the damage. Returns the share that it refused.
double fuzz(const ModelKind& kind, const std::string& file, int rounds,
            const std::function<void(const std::string&)>& use) {
  ModelReader reader(kind, file);
  std::string payload;
  error_from([&] {
    while (true) append_number(payload, reader.number(1), 1);
  });
  lab::Random random(13);
  int refused = 0;
  for (int round = 0; round < rounds; ++round) {
    std::string fuzzed = payload;
    for (int edits = random.between(1, 6); edits > 0; --edits) {
      // Some at the start, where a large file has its counts.
      const int last = static_cast<int>(fuzzed.size()) - 1;
      const int at = random.between(0, random.chance(0.8F) ? last : std::min(last, 8));
      const auto byte =
          static_cast<char>(random.chance(0.4F) ? random.between(-2, 0) : random.between(0, 255));
      fuzzed.replace(at, random.chance(0.9F) ? 1 : random.between(0, 40), 1, byte);
    }
    refused += error_from([&] { use(seal_model(kind, fuzzed)); }) == "no error" ? 0 : 1;
  }
  return static_cast<double>(refused) / rounds;
}

TEST(Models, AFuzzedForestIsRefusedOrSafeToRun) {
  Mask half{};
  half.fill(0x00FF);
  const std::vector<Forest::Decision> tree{
      {5, 0.4F}, {.mask = half}, {4000, 0}, {}, {.mask = half}};
  const Image image = lab::textured_shapes(9, 7, 3, 1);
  const double refused =
      fuzz(kForestModel, Forest::serialise(std::vector(Forest::kTrees, tree)), 600,
           [&](const std::string& file) {
             EXPECT_LT(lab::mean(detect_edges(Forest::parse(file), image, Context())), 2);
           });
  EXPECT_NEAR(refused, 0.55, 0.4);
}

TEST(Models, AFuzzedNetworkIsRefusedOrSafeToRun) {
  const Image image = lab::textured_shapes(9, 7, 3, 1);
  const double refused = fuzz(
      kFirstNetwork.model, Network(kFirstNetwork).serialise(), 30, [&](const std::string& file) {
        const Image texture = legacy::network_texture(Network::parse(kFirstNetwork, file), image,
                                                      Plane(9, 7, 10), 0.5F, Context());
        EXPECT_TRUE(std::isfinite(lab::mean(texture[0])));
      });
  EXPECT_NEAR(refused, 0.55, 0.4);
}

}  // namespace
}  // namespace strata
