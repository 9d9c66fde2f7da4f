#include "common/network/pretrained/dinov2.h"

#include "common/image/tiling.h"
#include "common/network/patch_embedding.h"

namespace strata {

std::vector<TokenGrid> dino_features(const Image& picture, std::span<const int> depths,
                                     const Context& context) {
  constexpr int kHeads = 6;
  const WeightFile file(kDinov2);
  const TokenGrid patches =
      embed_patches(picture, kDinoPatchPixels, kDinoPatchPixels, file.matrix("patches"),
                    file.table("places"), context.quiet());
  const int count = patches.tokens.height();
  Plane tokens(patches.tokens.width(), count + 1);
  paste(patches.tokens.view(), tokens, 0, 0);
  paste(file.table("class").view(), tokens, 0, count);

  const LayerNorm norm = file.norm("norm", TransformerBlock::kEpsilon);
  std::vector<TokenGrid> features;
  for (int block = 0; const int depth : depths) {
    for (; block < depth; ++block) {
      tokens = TransformerBlock(file, std::to_string(block), kHeads, context)
                   .run(tokens, context.step(block, depths.back()));
    }
    features.push_back({patches.width, patches.height, norm(rows_of(tokens.view(), 0, count))});
  }
  return features;
}

}  // namespace strata
