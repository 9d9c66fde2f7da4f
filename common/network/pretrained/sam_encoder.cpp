#include "common/network/pretrained/sam_encoder.h"

#include <array>

#include "common/image/tiling.h"
#include "common/network/patch_embedding.h"

namespace strata {
namespace {

struct HieraBlock {
  int heads;
  int window;  // 0 for all of the grid.
  // What the neck makes of its tokens, if it ends a stage.
  const char* neck = nullptr;
};
constexpr std::array<HieraBlock, 12> kHieraBlocks{{{1, 8, "neck0"},
                                                   {2, 8},
                                                   {2, 4, "neck1"},
                                                   {4, 4},
                                                   {4, 14},
                                                   {4, 0},
                                                   {4, 14},
                                                   {4, 0},
                                                   {4, 14},
                                                   {4, 0, "neck2"},
                                                   {8, 14},
                                                   {8, 7, "neck3"}}};

// Adds the tokens of a square tile, which repeats.
void add_tiled(const Plane& tile, int side, TokenGrid& grid, const Context& context) {
  context.for_each(grid.height, [&](int y, int /*worker*/) {
    const View added = rows_of(tile.view(), y % side * side, side);
    for (int first = y * grid.width; first < (y + 1) * grid.width; first += side)
      paste(sum_of(rows_of(grid.tokens.view(), first, side), added).view(), grid.tokens, 0, first);
  });
}

// Each 2×2 tokens side by side as one.
TokenGrid nested(const TokenGrid& grid, const Context& context) {
  const int width = grid.tokens.width();
  TokenGrid out{grid.width / 2, grid.height / 2, Plane(4 * width, grid.tokens.height() / 4)};
  context.for_each(grid.height, [&](int y, int /*worker*/) {
    for (int x = 0; x < grid.width; ++x)
      std::copy_n(grid.at(x, y), width,
                  &out.tokens.at((y % 2 * 2 + x % 2) * width, y / 2 * out.width + x / 2));
  });
  return out;
}

TokenGrid mapped(const Matrix& matrix, const TokenGrid& grid, const Context& context) {
  return {grid.width, grid.height,
          from_batches(matrix.outputs(), grid.tokens.height(), context, [&](int first, int rows) {
            return matrix(rows_of(grid.tokens.view(), first, rows));
          })};
}

}  // namespace

SamEmbedding sam_embedding(const Image& picture, const Context& context) {
  constexpr int kPatchPixels = 7;
  const Context quiet = context.quiet();
  const WeightFile file(kSam);
  TokenGrid grid = embed_patches(picture, kPatchPixels, kSamMaskPixels, file.matrix("patches"),
                                 file.table("places"), quiet);
  add_tiled(file.table("window"), kHieraBlocks[0].window, grid, quiet);

  std::vector<TokenGrid> stages;
  for (int index = 0; const auto& [heads, window, neck] : kHieraBlocks) {
    const TransformerBlock block(file, std::to_string(index), heads, context);
    const Context step = context.step(index++, kHieraBlocks.size());
    if (window == 0) {
      grid.tokens = block.run(grid.tokens, step);
    } else {
      grid = block.run_in_windows(grid, window, step);
    }
    if (neck != nullptr) stages.push_back(mapped(file.matrix(neck), grid, quiet));
  }

  TokenGrid& main = stages[2];
  for (int y = 0; y < main.height; ++y) {
    for (int x = 0; x < main.width; ++x) {
      float* token = main.tokens.row(y * main.width + x);
      std::transform(token, token + main.tokens.width(), stages[3].at(x / 2, y / 2), token,
                     std::plus());
    }
  }
  return {std::move(main), nested(stages[1], quiet).tokens,
          nested(nested(stages[0], quiet), quiet).tokens};
}

}  // namespace strata
