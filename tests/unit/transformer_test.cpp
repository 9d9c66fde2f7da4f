#include <cstring>

#include "common/network/attention.h"
#include "common/network/pretrained/sam_decoder.h"
#include "tests/twins/twins.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

Plane random_tokens(int width, int count, float size, lab::Random& random) {
  Plane tokens(width, count, NAN);
  paste(lab::draw(width, count, [&](int, int) { return size * random.normal(); }).view(), tokens, 0,
        0);
  return tokens;
}

double agreement_of(Plane literal, const std::function<Plane()>& fast) {
  return least_psnr_from(Image(std::move(literal)), [&] { return Image(fast()); });
}

TEST(Transformer, TheProductMatchesItsTwinAtManySmallSizes) {
  lab::Random random(1);
  for (int round = 0; round < 40; ++round) {
    const int inputs = random.between(1, 130), outputs = random.between(1, 70);
    const Plane tokens = random_tokens(inputs, random.between(1, 110), 1, random),
                weights = random_tokens(inputs, outputs, 1 / std::sqrt(inputs + 0.0F), random);
    std::vector<float> bias(outputs);
    for (float& value : bias) value = random.normal();
    const Plane literal = twin::affine(tokens, weights, bias);
    EXPECT_GT(
        agreement_of(literal.copy(), [&] { return Matrix::of_rows(weights.view(), bias)(tokens); }),
        70);
    EXPECT_GT(agreement_of(sum_of(literal.view(), literal.view()),
                           [&] {
                             Plane sums = literal.copy();
                             Matrix::of_rows(weights.view(), bias).add(tokens.view(), sums);
                             return sums;
                           }),
              70);
  }
}

TEST(Transformer, TheProductOverflowsNeitherWithOneLargeNumberNorWithManyAlike) {
  const Plane tokens = lab::draw(3072, 3, [](int x, int y) {
    return y == 0 ? 1e4F : y == 1 && x == 7 ? -1e9F : 0;
  });
  on_every_target([&] {
    const Plane products = Matrix::of_rows(tokens.view())(tokens);
    EXPECT_NEAR(products.at(0, 0) / 3072e8, 1, 2e-3);
    EXPECT_NEAR(products.at(1, 1) / 1e18, 1, 1e-4);
    EXPECT_EQ(products.at(2, 2), 0);
  });
}

TEST(Transformer, NormalisationAndGeluMatchTheirTwins) {
  lab::Random random(2);
  for (int round = 0; round < 20; ++round) {
    const Plane tokens = random_tokens(random.between(2, 70), 5, random.scale(0.1F, 30), random);
    const LayerNorm norm{random_tokens(tokens.width(), 2, 1, random), 1e-3F};
    EXPECT_GT(
        agreement_of(twin::layer_norm(tokens, norm.terms, 1e-3), [&] { return norm(tokens); }),
        100);
    EXPECT_GT(agreement_of(twin::gelu(tokens), [&] { return gelu(tokens.copy()); }), 85);
  }
}

TEST(Transformer, AttentionMatchesItsTwin) {
  lab::Random random(3);
  for (int round = 0; round < 12; ++round) {
    const int heads = random.between(1, 3), width = heads * random.between(1, 40),
              count = random.between(1, 80);
    const Plane queries = random_tokens(width, random.between(1, 30), 2, random),
                keys = random_tokens(width, count, 1, random),
                values = random_tokens(width, count, 1, random);
    EXPECT_GT(agreement_of(twin::attention(queries, keys, values, heads),
                           [&] {
                             return Attention(keys.view(), values.view(), heads, threaded())(
                                 queries.view(), threaded());
                           }),
              65);
  }
}

// What tools/pretrained/reference.py has stored, in its order.
class Reference {
 public:
  // Of so many of its next values with `value_at`, over the product of their lengths.
  double cosine(int count, const std::function<float(int)>& value_at) {
    double both = 0, ours = 0, theirs = 0;
    for (int i = 0; i < count; ++i) {
      float stored = 0;
      std::memcpy(&stored, &bytes_.at(sizeof stored * next_++), sizeof stored);
      both += stored * value_at(i);
      ours += value_at(i) * value_at(i);
      theirs += stored * stored;
    }
    return both / std::sqrt(ours * theirs);
  }
  double cosine(const Plane& tokens) {
    constexpr int kChannels = 8;
    return cosine(kChannels * tokens.height(), [&](int i) {
      return tokens.at(i % kChannels * tokens.width() / kChannels, i / kChannels);
    });
  }
  double cosine(const SamAnswer& answer) {
    const int side = answer.logits.width() / 3;
    const double masks = cosine(3 * side * side, [&](int i) {
      return answer.logits[1 + i / (side * side)].at(3 * (i % side), 3 * (i / side % side));
    });
    return std::min(masks, cosine(3, [&](int i) { return answer.overlaps[1 + i]; }));
  }

 private:
  std::string bytes_ = test_file("pretrained.values");
  size_t next_ = 0;
};

TEST(Transformer, ThePublishedNetworksGiveWhatTheirReferenceGave) {
  SKIP_WITHOUT_PRETRAINED_NETWORKS();
  constexpr double kLeastCosine = 0.9999;
  const Image photo = sample("coffee");
  Reference reference;
  for (const TokenGrid& grid :
       dino_features(crop(photo, {200, 100, 126, 98}), std::array{3, 12}, threaded()))
    EXPECT_GT(figure("DINOv2", reference.cosine(grid.tokens)), kLeastCosine);

  SamEmbedding embedding = sam_embedding(crop(photo, {150, 50, 288, 288}), threaded());
  EXPECT_GT(figure("SAM", reference.cosine(embedding.grid.tokens)), kLeastCosine);
  const SamDecoder decoder(std::move(embedding));
  const std::array<SamPoint, 2> points{
      {{0.5F, 0.4F, SamPoint::kInside}, {0.2F, 0.8F, SamPoint::kOutside}}},
      box{{{0.1F, 0.2F, SamPoint::kUpperLeft}, {0.9F, 0.7F, SamPoint::kLowerRight}}};
  const SamAnswer first = decoder.answer(std::span(points).first(1), nullptr, threaded());
  EXPECT_GT(figure("a click", reference.cosine(first)), kLeastCosine);
  EXPECT_GT(
      figure("a prior", reference.cosine(decoder.answer(points, &first.logits[1], threaded()))),
      kLeastCosine);
  EXPECT_GT(figure("a box", reference.cosine(decoder.answer(box, nullptr, threaded()))),
            kLeastCosine);
}

}  // namespace
}  // namespace strata
