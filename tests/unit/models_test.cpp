#include "common/base/data_folder.h"
#include "common/edges/detector.h"
#include "common/legacy/automatic.h"
#include "common/legacy/split/texture.h"
#include "common/legacy/spotted/cleaning.h"
#include "common/legacy/spotted/spotting.h"
#include "common/methods/pattern/cleaning.h"
#include "common/methods/pattern/judging.h"
#include "common/methods/pattern/levelling.h"
#include "common/methods/split/finding.h"
#include "common/methods/split/refinement.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

using legacy::kFirstNetwork;
using legacy::kFirstRefiner;

constexpr std::array kNetworks{&kFinder,          &kRefiner,      &legacy::kFirstFinder,
                               &kFirstRefiner,    &kFirstNetwork, &legacy::kSpotter,
                               &legacy::kCleaner, &kJudge,        &kLeveller,
                               &kCleaner};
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
  for (const NetworkKind* kind : kNetworks)
    expect_clear_errors(kind->model(), [=](std::string_view file) { read_layers(*kind, file); });
}

TEST(Models, AMissingFileIsNamed) {
  EXPECT_NE(error_from([] {
              read_model_file({"absent.bin", "NONE", 1});
            }).find("absent.bin cannot be read"),
            std::string::npos);
}

TEST(Models, PretrainedWeightsAreReadBackOrRefused) {
  constexpr ModelKind kKind = pretrained_kind("weights.bin");
  const Plane table = lab::draw(5, 3, [](int x, int y) { return x - 2.0F * y; });
  WeightWriter writer;
  writer.add("table", table);
  writer.add("matrix", Matrix::of_rows(table.view()));
  const std::string bytes = writer.file(kKind);
  const std::filesystem::path path = data_folder() / kKind.file_name;
  const auto error_for = [&](const std::string& file) {
    std::ofstream(path, std::ios::binary) << file;
    return error_from([&] {
      const WeightFile weights(kKind, path);
      const Plane products = weights.matrix("matrix")(weights.table("table"));
      EXPECT_NEAR(products.at(0, 1), 10, 0.01);
    });
  };
  EXPECT_EQ(error_for(bytes), "no error");
  for (size_t at = 0; at < bytes.size(); at += 13) {
    std::string changed = bytes;
    changed[at] = static_cast<char>(changed[at] ^ 1);
    for (const std::string& file : {changed, bytes.substr(0, at)})
      EXPECT_TRUE(error_for(file).ends_with("Install Strata again.")) << at;
  }
  std::filesystem::remove(path);
  EXPECT_TRUE(error_from([&] {
                WeightFile(kKind, path).table("table");
              }).starts_with("This needs the network weights.bin, which is not installed"));
}

TEST(Models, AreWithinTheirSizeLimits) {
  EXPECT_LE(read_model_file(kForestModel).size(), 8'000'000);
  for (const NetworkKind* kind : kNetworks)
    EXPECT_LT(read_model_file(kind->model()).size(), 2'000'000);
}

std::string payload_of(const ModelKind& kind, const std::string& file) {
  ModelReader reader(kind, file);
  std::string payload;
  error_from([&] {
    while (true) append_number(payload, reader.number(1), 1);
  });
  return payload;
}

// Parses a model with its payload edited and the checksum made right again, so that the parser
// itself meets the damage. Returns the share that it refused, which the seed fixes.
double fuzz(const ModelKind& kind, const std::string& file, int rounds,
            const std::function<void(const std::string&)>& use) {
  const std::string payload = payload_of(kind, file);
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
    const std::string error = error_from([&] { use(seal_model(kind, fuzzed)); });
    if (error == "no error") continue;
    EXPECT_EQ(error,
              std::string("The model ") + kind.file_name + " is damaged. Install Strata again.");
    ++refused;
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
  EXPECT_NEAR(figure("refused", refused), 0.525, 0.005);
}

TEST(Models, AFuzzedNetworkIsRefusedOrSafeToRun) {
  const double refused =
      fuzz(kSpecimen.model(), test_file("specimen.bin"), 100, [&](const std::string& file) {
        const Network network(kSpecimen, file);
        std::vector<Tensor> tensors(1);
        tensors[0].reshape(network.reach().grid, network.reach().grid, kSpecimen.inputs);
        tensors[0].clear();
        network.run(tensors, Context());
        EXPECT_TRUE(std::isfinite(*tensors.back().at(0, 0)));
      });
  EXPECT_NEAR(figure("refused", refused), 0.42, 0.005);
}

TEST(Models, LayersThatDoNotFitAreRefusedAndOtherWeightsAreNot) {
  const std::string payload = payload_of(kSpecimen.model(), test_file("specimen.bin"));
  // Counted from the end of the layer's name.
  enum Field {
    kShape,
    kRectified,
    kInputs,
    kOutputs = 4,
    kSource = 6,
    kSkip = 8,
    kCount = 10,
    kFirstCode = 18
  };
  const auto is_read = [&](const std::string& layer, Field field, char value) {
    std::string edited = payload;
    edited[edited.find(static_cast<char>(layer.size()) + layer) + 1 + layer.size() + field] = value;
    return error_from([&] { read_layers(kSpecimen, seal_model(kSpecimen.model(), edited)); }) ==
           "no error";
  };
  EXPECT_TRUE(is_read("point", kFirstCode, 77));
  EXPECT_TRUE(is_read("point", kRectified, 0));
  EXPECT_TRUE(is_read("branch", kSource, 2));
  EXPECT_FALSE(is_read("point", kShape, 4));
  EXPECT_FALSE(is_read("down", kShape, static_cast<char>(Shape::kUp)));
  EXPECT_FALSE(is_read("point", kRectified, 2));
  EXPECT_FALSE(is_read("point", kInputs, 16));
  EXPECT_FALSE(is_read("point", kOutputs, 17));
  EXPECT_FALSE(is_read("point", kCount, 1));
  // One that is not there yet, one with other channels, and one of another size.
  EXPECT_FALSE(is_read("point", kSource, 4));
  EXPECT_FALSE(is_read("point", kSource, 1));
  EXPECT_FALSE(is_read("rise", kSkip, 2));
}

TEST(Models, ANetworkOfAnotherKindIsRefused) {
  for (const NetworkKind* kind : kNetworks) {
    EXPECT_EQ(error_from([&] { read_layers(*kind, test_file("specimen.bin")); }),
              std::string("The model ") + kind->file_name + " is damaged. Install Strata again.");
  }
  const std::string payload =
      payload_of(kFirstRefiner.model(), read_model_file(kFirstRefiner.model()));
  for (const std::string& edited : {payload + '\0', payload.substr(0, payload.size() - 1)})
    EXPECT_NE(
        error_from([&] { read_layers(kFirstRefiner, seal_model(kFirstRefiner.model(), edited)); }),
        "no error");
}

}  // namespace
}  // namespace strata
