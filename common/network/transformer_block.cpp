#include "common/network/transformer_block.h"

#include <array>

#include "common/image/tiling.h"
#include "common/network/attention.h"

namespace strata {
namespace {

// Small windows are taken together, as long as their tokens have no more numbers than this.
constexpr int kNumbersTogether = 192 * 96;

// The tokens of each window follow those of the last.
Plane pooled(const View& tokens, std::span<const Rect> windows) {
  Plane out(tokens.width, tokens.height / 4);
  int first = 0, next = 0;
  for (const Rect& window : windows) {
    for (int y = 0; y < window.height; y += 2) {
      for (int x = 0; x < window.width; x += 2) {
        const float *upper = tokens.row(first + y * window.width + x),
                    *lower = upper + window.width * tokens.stride;
        float* __restrict to = out.row(next++);
        for (int c = 0, width = tokens.width; c < width; ++c)
          to[c] = std::max(std::max(upper[c], upper[c + tokens.stride]),
                           std::max(lower[c], lower[c + tokens.stride]));
      }
    }
    first += window.width * window.height;
  }
  return out;
}

Attention attention_to(const View& all, int heads, const Context& context = Context()) {
  const int width = all.width / 3;
  return {columns_of(all, width, width), columns_of(all, 2 * width, width), heads, context};
}

}  // namespace

TransformerBlock::TransformerBlock(const WeightFile& file, const std::string& name, int heads,
                                   const Context& context)
    : heads_(heads),
      first_norm_(file.norm(name + ".norm1", kEpsilon)),
      second_norm_(file.norm(name + ".norm2", kEpsilon)) {
  const std::array parts{
      std::pair{".up", &up_}, std::pair{".down", &down_}, std::pair{".qkv", &queries_keys_values_},
      std::pair{".projection", &projection_}, std::pair{".shortcut", &shortcut_}};
  context.quiet().for_each(file.has(name + ".shortcut") ? 5 : 4, [&](int i, int /*worker*/) {
    *parts[i].second = file.matrix(name + parts[i].first);
  });
}

Plane TransformerBlock::finish(const View& attended, Plane tokens) const {
  projection_.add(attended, tokens);
  down_.add(gelu(up_(second_norm_(tokens))).view(), tokens);
  return tokens;
}

Plane TransformerBlock::run(const Plane& tokens, const Context& context) const {
  const int width = tokens.width(), count = tokens.height();
  const Plane all = from_batches(3 * width, count, context.part(0, 0.2), [&](int first, int rows) {
    return queries_keys_values_(first_norm_(rows_of(tokens.view(), first, rows)));
  });
  const Plane attended = attention_to(all.view(), heads_, context.quiet())(
      columns_of(all.view(), 0, width), context.part(0.2, 0.6));
  return from_batches(width, count, context.part(0.6, 1), [&](int first, int rows) {
    return finish(rows_of(attended.view(), first, rows),
                  copy_of(rows_of(tokens.view(), first, rows)));
  });
}

void TransformerBlock::run_windows(const TokenGrid& grid, std::span<const Rect> windows, int side,
                                   TokenGrid& out) const {
  const int width = projection_.outputs(), octaves = pools() ? 1 : 0;
  int count = 0;
  for (const Rect& window : windows) count += window.width * window.height;
  Plane tokens(grid.tokens.width(), count);
  count = 0;
  for (const Rect& window : windows) {
    for (int y = window.y; y < window.bottom(); ++y, count += window.width)
      paste(rows_of(grid.tokens.view(), y * grid.width + window.x, window.width), tokens, 0, count);
  }
  const Plane normal = first_norm_(tokens), all = queries_keys_values_(normal);
  View queries = columns_of(all.view(), 0, width);
  Plane fewer;
  if (pools()) {
    tokens = pooled(shortcut_(normal).view(), windows);
    fewer = pooled(queries, windows);
    queries = fewer.view();
  }

  Plane attended(width, queries.height), padded;
  count = 0;
  for (const Rect& window : windows) {
    View own = rows_of(all.view(), count, window.width * window.height);
    const View asking = rows_of(queries, count >> 2 * octaves, own.height >> 2 * octaves);
    const int top = count >> 2 * octaves;
    count += own.height;
    if (own.height < side * side) {
      padded.reshape(own.width, side * side);
      paste(own, padded, 0, 0);
      const Plane blank = queries_keys_values_(Plane(normal.width(), 1, 0));
      for (int y = own.height; y < padded.height(); ++y) paste(blank.view(), padded, 0, y);
      own = padded.view();
    }
    paste(attention_to(own, heads_)(asking).view(), attended, 0, top);
  }

  tokens = finish(attended.view(), std::move(tokens));
  count = 0;
  for (const Rect& window : windows) {
    const Rect place = window.reduced(octaves);
    for (int y = place.y; y < place.bottom(); ++y, count += place.width)
      paste(rows_of(tokens.view(), count, place.width), out.tokens, 0, y * out.width + place.x);
  }
}

TokenGrid TransformerBlock::run_in_windows(const TokenGrid& grid, int side,
                                           const Context& context) const {
  const Rect all{0, 0, grid.width, grid.height}, made = all.reduced(pools() ? 1 : 0);
  TokenGrid out{made.width, made.height, Plane(projection_.outputs(), made.width * made.height)};
  std::vector<Rect> windows;
  for (int y = 0; y < grid.height; y += side) {
    for (int x = 0; x < grid.width; x += side)
      windows.push_back(all.intersection({x, y, side, side}));
  }
  const int count = static_cast<int>(windows.size()),
            together = std::max(1, kNumbersTogether / grid.tokens.width() / (side * side));
  context.for_each(divide_up(count, together), [&](int index, int /*worker*/) {
    const int first = index * together;
    run_windows(grid, std::span(windows).subspan(first, std::min(together, count - first)), side,
                out);
  });
  return out;
}

}  // namespace strata
