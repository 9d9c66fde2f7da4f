#include "common/legacy/pattern/pattern_map.h"

#include <algorithm>
#include <optional>

#include "common/kernels/octave.h"
#include "common/legacy/pattern/evenness.h"
#include "common/methods/pattern/windows.h"

namespace strata::legacy {
namespace {

constexpr int kCellPixels = 512;
constexpr int kSmallestCellPixels = 64;
// Longer periods than this repeat too seldom in a cell to stand out. They are also looked for in
// cells of twice the side, at half the size.
constexpr float kCoarseFromPixels = 15;

// Faint banding shows only in the mean prominence of many cells. That must pass this, plus the
// second over the root of their number.
constexpr float kSteadyProminence = 2.2F;
constexpr float kSteadyDoubt = 14;
constexpr int kLeastSteadyCells = 4;
// Banding is at least this even. Lines of text and a row of poles are not.
constexpr float kSteadyEvenness = 0.35F;
// One cell's prominence counts for at most so many times what the mean must be.
constexpr float kSteadyCap = 1.8F;

// Cells of at most `side` that reach from border to border.
std::vector<Rect> cells_over(const Rect& bounds, int side) {
  const int width = std::min(side, bounds.width), height = std::min(side, bounds.height);
  // A narrow gap between two is seen by both, and saves a row or a column of them.
  const auto count = [side](int whole) { return std::max(1, (whole + side * 7 / 10) / side); };
  const auto start = [](int index, int of, int spare) {
    // On a grid, which is quicker to read.
    return (of == 1 ? spare / 2 : static_cast<int>(int64_t{spare} * index / (of - 1))) / 32 * 32;
  };
  const int columns = count(bounds.width), rows = count(bounds.height);
  std::vector<Rect> cells;
  cells.reserve(static_cast<size_t>(columns) * rows);
  for (int i = 0; i < columns * rows; ++i) {
    cells.push_back({bounds.x + start(i % columns, columns, bounds.width - width),
                     bounds.y + start(i / columns, rows, bounds.height - height), width, height});
  }
  return cells;
}

bool is_black_and_white(const Image& image) {
  constexpr float kNearEnd = 0.03F, kMostBetweenShare = 0.01F;
  int64_t between = 0;
  for (const Plane& plane : image) {
    for (int y = 0; y < plane.height(); ++y)
      between += std::count_if(plane.row(y), plane.row(y) + plane.width(), [](float v) {
        return std::min(std::abs(v), std::abs(1 - v)) > kNearEnd;
      });
  }
  return between < kMostBetweenShare * image.bounds().area();
}

void sort_by_amplitude(std::vector<Peak>& peaks) {
  std::ranges::stable_sort(peaks, std::greater(), &Peak::amplitude);
}

// Looks at the cells of a picture, which may be halved first.
class CellSurvey {
 public:
  CellSurvey(const Picture& picture, int side, int reduction, const PeriodRange& range,
             const Context& context)
      : picture_(picture),
        side_(side),
        reduction_(reduction),
        range_{range.shortest / reduction, range.longest / reduction},
        finders_(context.threads()),
        pixels_(context.threads()) {}

  std::vector<PatternCell> run(const Context& context);
  // Leaves the finder of that worker with the cell's spectrum.
  std::vector<Peak> look_at(const Rect& rect, int worker);
  EvenPeakFinder& finder(int worker) {
    std::optional<EvenPeakFinder>& slot = finders_[worker];
    return slot ? *slot : slot.emplace(side_);
  }

 private:
  Peak at_full_size(Peak peak) const {
    peak.u /= static_cast<float>(reduction_);
    peak.v /= static_cast<float>(reduction_);
    return peak;
  }
  void accept_steady_ones(const std::vector<std::pair<int, int>>& bins,
                          std::vector<PatternCell>& cells);

  const Picture& picture_;
  int side_;
  int reduction_;
  PeriodRange range_;
  std::vector<std::optional<EvenPeakFinder>> finders_;
  std::vector<Image> pixels_;
};

std::vector<Peak> CellSurvey::look_at(const Rect& rect, int worker) {
  // In strips, whose memory is used again. Fresh pages would cost as much as the transform.
  constexpr int kStripRows = 64, kOverlapRows = 4;
  Image& cell = pixels_[worker];
  cell.reshape(divide_up(rect.width, reduction_), divide_up(rect.height, reduction_),
               picture_.channels());
  for (int top = 0; top < rect.height; top += kStripRows) {
    const Rect strip = Rect{rect.x, rect.y + top, rect.width, kStripRows}.intersection(rect);
    const Rect read = strip.grown(reduction_ > 1 ? kOverlapRows : 0).intersection(rect);
    Image rows = picture_.read(read, Context());
    if (reduction_ > 1) rows = halve(rows, Context());
    const Rect own{0, (strip.y - read.y) / reduction_, rows.width(),
                   divide_up(strip.height, reduction_)};
    for (int c = 0; c < cell.channels(); ++c)
      paste(rows[c].view().part(own), cell[c], 0, top / reduction_);
  }
  turn_to_opponent(cell, Context());
  std::vector<Peak> peaks = finder(worker).find(cell, range_);
  for (Peak& peak : peaks) peak = at_full_size(peak);
  return peaks;
}

std::vector<PatternCell> CellSurvey::run(const Context& context) {
  std::vector<PatternCell> cells;
  for (const Rect& rect : cells_over(picture_.bounds(), side_ * reduction_))
    cells.push_back({rect});
  const int count = static_cast<int>(cells.size());
  const float steady = kSteadyProminence + kSteadyDoubt / std::sqrt(static_cast<float>(count));

  // Whole numbers, whose sum does not depend on which thread had which cell.
  constexpr float kUnits = 64;
  const int columns = side_ / 2 + 1;
  std::vector sums(context.threads(), std::vector<int>(static_cast<size_t>(columns) * side_));
  context.for_each(count, [&](int index, int worker) {
    cells[index].candidates = look_at(cells[index].rect, worker);
    for (int y = 0; y < side_; ++y) {
      const float* ratio = finder(worker).prominence().ratio().row(y);
      int* sum = &sums[worker][static_cast<size_t>(y) * columns];
      for (int u = 0; u < columns; ++u)
        sum[u] += static_cast<int>(kUnits * std::min(ratio[u], kSteadyCap * steady));
    }
  });
  accept_peaks(cells, side_ * reduction_);

  Plane all(columns, side_, 0);
  for (const std::vector<int>& sum : sums) {
    for (int i = 0; i < columns * side_; ++i)
      all.at(i % columns, i / columns) += static_cast<float>(sum[i]);
  }
  if (count >= kLeastSteadyCells)
    accept_steady_ones(summits(all, steady * kUnits * count, range_), cells);
  return cells;
}

// Their amplitudes and evenness are the middle ones of three cells.
void CellSurvey::accept_steady_ones(const std::vector<std::pair<int, int>>& bins,
                                    std::vector<PatternCell>& cells) {
  if (bins.empty()) return;
  std::vector<std::vector<Peak>> seen(bins.size());
  for (const size_t sixths : {1, 3, 5}) {
    look_at(cells[cells.size() * sixths / 6].rect, 0);
    for (size_t i = 0; i < bins.size(); ++i)
      seen[i].push_back(at_full_size(finder(0).peak_at(bins[i].first, bins[i].second)));
  }
  for (std::vector<Peak>& three : seen) {
    std::ranges::sort(three, {}, &Peak::evenness);
    if (three[1].evenness < kSteadyEvenness) continue;
    sort_by_amplitude(three);
    for (PatternCell& cell : cells) {
      if (three[1].amplitude >= kFaintestAmplitude &&
          !has_like(cell.peaks, three[1], side_ * reduction_))
        cell.peaks.push_back(three[1]);
    }
  }
}

}  // namespace

PatternMap::PatternMap(const Picture& picture, const PeriodRange& range, const Context& context) {
  const Rect bounds = picture.bounds();
  int side = kCellPixels;
  while (side > kSmallestCellPixels && std::max(bounds.width, bounds.height) < side * 3 / 5)
    side /= 2;
  CellSurvey fine(picture, side, 1, range, context);
  cells_ = fine.run(context.part(0, 0.7));
  const Rect middle = cells_[cells_.size() / 2].rect;
  if (cells_.size() > 1 && range.longest > kCoarseFromPixels) {
    const PeriodRange coarse{std::max(range.shortest, kCoarseFromPixels), range.longest};
    for (PatternCell& cell :
         CellSurvey(picture, side, 2, coarse, context).run(context.part(0.7, 1)))
      cells_.push_back(std::move(cell));
  }

  Rect shown = middle;
  float most = 0;
  for (PatternCell& cell : cells_) {
    sort_by_amplitude(cell.peaks);
    if (cell.peaks.empty() || cell.rect.grown(side).intersection(picture.selected()).empty())
      continue;
    if (const float amount = cell.peaks[0].amplitude * std::sqrt(cell.peaks[0].prominence);
        amount > most) {
      most = amount;
      shown = cell.rect.intersection({cell.rect.x, cell.rect.y, side, side});
      strongest_ = cell.peaks;
    }
  }
  black_and_white_ = is_black_and_white(picture.read(shown, context.quiet()));
}

std::vector<Peak> PatternMap::peaks_in(const Rect& rect) const {
  std::vector<Peak> all, distinct;
  for (const PatternCell& cell : cells_) {
    if (!cell.rect.intersection(rect).empty())
      all.insert(all.end(), cell.peaks.begin(), cell.peaks.end());
  }
  sort_by_amplitude(all);
  for (const Peak& peak : all) {
    if (!has_like(distinct, peak, kCellPixels)) distinct.push_back(peak);
  }
  return distinct;
}

}  // namespace strata::legacy
