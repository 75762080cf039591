// Each chart is drawn on a coarse grid of *squares*, and takes the lowest place where it fits among
// the others. So small charts fill the bays of large ones, which packing rectangles would waste.

#include "voxpipe/refit/texture/packing.hpp"

#include <numbers>
#include <span>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/refit/texture/flat_triangle.hpp"

namespace voxpipe::refit {
namespace {

// The numbers here were found by trial. A change to any of
// them changes the output.

/// The most squares along a side of the atlas. A finer grid packs more tightly, and more slowly.
constexpr int kMostSquares = 512;
/// A square is at least this many texels wide.
constexpr int kLeastTexelsPerSquare = 2;
/// In a large atlas, the gap between charts is its side divided by this.
constexpr int kSidePerGap = 256;

/// A chart is tried at this many angles within half a turn, which is every 5 degrees.
constexpr int kStraighteningAngles = 36;
/// An angle replaces the best so far only if it shrinks the bounds to under this share of their
/// area.
constexpr double kClearlySmaller = 0.999;
/// In squares. It keeps a chart's margin from being rounded into row or column -1.
constexpr double kRoundingSlack = 1e-6;

/// This many of the largest charts search the whole atlas. The rest start at the row where the last
/// chart went, which is quicker.
constexpr std::size_t kChartsSearchedFully = 200;
/// This many of the largest charts also try the four diagonal turns.
constexpr std::size_t kChartsTriedDiagonally = 30;

/// A chart is cut in two if it is this many times as long as a square with the area of all charts.
constexpr double kMostRelativeLength = 1.15;
/// A chart is also cut if the empty part of its bounds is over this share of its own area, and over
/// the area of all charts divided by kAreaPerNotableWaste.
constexpr double kMostWasteShare = 0.7;
constexpr double kAreaPerNotableWaste = 60;

/// The search for the scale starts between this share of its upper bound and the bound itself.
constexpr double kLowestLikelyScale = 0.55;
/// Each round of that search cuts the interval to a third.
constexpr int kScaleRounds = 4;

/// A packing that covers this share of the atlas is taken without trying smaller charts.
constexpr double kEnoughCoverage = 0.62;
/// Otherwise it is tried again with no chart over each of these shares of the area in turn.
constexpr std::array kSmallerChartShares{1.0 / 12, 1.0 / 30};
/// With more charts than this, they are taken to be small enough already.
constexpr std::size_t kMostChartsToRetry = 100;
/// The further seams of smaller charts must gain this share of the atlas.
constexpr double kLeastCoverageGain = 0.02;

struct Bounds {
  Vec2 low{std::numeric_limits<double>::infinity()};
  Vec2 high{-std::numeric_limits<double>::infinity()};
};

/// Turns and scales a point by multiplying it with `turn`, both taken as complex numbers.
Vec2 turned(const Vec2& point, const Vec2& turn) {
  return {point.x * turn.x - point.y * turn.y, point.x * turn.y + point.y * turn.x};
}

Bounds boundsOf(const Chart& chart, const Vec2& turn) {
  Bounds bounds;
  for (const auto& corners : chart.corners) {
    for (const Vec2& corner : corners) {
      bounds = {glm::min(bounds.low, turned(corner, turn)),
                glm::max(bounds.high, turned(corner, turn))};
    }
  }
  return bounds;
}

/// Turns the chart so that its bounds are smallest and no higher than wide, and returns their size.
Vec2 straighten(Chart& chart) {
  Vec2 best(1, 0);
  Vec2 size(std::numeric_limits<double>::infinity());
  for (int step = 0; step < kStraighteningAngles; ++step) {
    throwIfCancelled();
    const Vec2 turn(std::cos(step * std::numbers::pi / kStraighteningAngles),
                    std::sin(step * std::numbers::pi / kStraighteningAngles));
    const Bounds bounds = boundsOf(chart, turn);
    const Vec2 own = bounds.high - bounds.low;
    if (own.y > own.x || own.x * own.y >= kClearlySmaller * size.x * size.y) continue;
    best = turn;
    size = own;
  }
  for (auto& corners : chart.corners) {
    for (Vec2& corner : corners) corner = turned(corner, best);
  }
  return size;
}

double areaOf(const Chart& chart) {
  double area = 0;
  for (const auto& [a, b, c] : chart.corners) {
    area += ((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)) / 2;
  }
  return area;
}

/// Removes the right half of the chart and returns it.
Chart cutInTwo(Chart& chart) {
  const Bounds bounds = boundsOf(chart, {1, 0});
  std::array<Chart, 2> halves;
  for (std::size_t i = 0; i < chart.triangles.size(); ++i) {
    const auto& [a, b, c] = chart.corners[i];
    Chart& half = halves[(a.x + b.x + c.x) / 3 < (bounds.low.x + bounds.high.x) / 2 ? 0 : 1];
    half.triangles.push_back(chart.triangles[i]);
    half.corners.push_back(chart.corners[i]);
  }
  if (halves[0].triangles.empty()) std::swap(halves[0], halves[1]);
  chart = std::move(halves[0]);
  return std::move(halves[1]);
}

struct Placement {
  Vec2 turn;  // With the scale.
  Vec2 offset;
};

/// A chart as the squares that it covers.
struct Stamp {
  struct Run {
    int y;
    int first;
    int last;
  };

  Stamp(const Chart& chart, const Vec2& turn, double margin) {
    const Bounds bounds = boundsOf(chart, turn);
    placement = {turn, margin + kRoundingSlack - bounds.low};
    std::vector<Run> all;
    for (std::array<Vec2, 3> corners : chart.corners) {
      for (Vec2& corner : corners) corner = turned(corner, turn) + placement.offset;
      forEachSpanNear(corners, margin, [&](int y, int first, int last) {
        all.push_back({y, first, last});
      });
    }
    std::ranges::sort(all, {}, [](const Run& run) { return run.y << 16 | run.first; });
    for (const Run& run : all) {
      if (runs.empty() || runs.back().y != run.y || runs.back().last + 1 < run.first) {
        runs.push_back(run);
      }
      runs.back().last = std::max(runs.back().last, run.last);
      width = std::max(width, run.last + 1);
      height = run.y + 1;
    }
  }

  Placement placement;
  std::vector<Run> runs;
  int width = 0;
  int height = 0;
};

class Board {
 public:
  explicit Board(int side) : side_(side), rows_(static_cast<std::size_t>(side)) {}

  /// Finds the lowest free place for the stamp between rows `y` and `limit`; in a tie, the
  /// leftmost.
  std::optional<glm::ivec2> find(const Stamp& stamp, int y, int limit) const {
    std::size_t culprit = 0;
    for (; y + stamp.height <= std::min(side_, limit); ++y) {
      for (int x = 0; x + stamp.width <= side_;) {
        // The run that was in the way last time is the likeliest to be so again.
        int step = 0;
        for (std::size_t i = 0; i < stamp.runs.size() && step == 0; ++i) {
          const Stamp::Run& run = stamp.runs[culprit];
          step = stepPast(rows_[y + run.y], x + run.first, x + run.last);
          if (step == 0 && ++culprit == stamp.runs.size()) culprit = 0;
        }
        if (step == 0) return glm::ivec2(x, y);
        x += step;
      }
    }
    return std::nullopt;
  }

  void put(const Stamp& stamp, glm::ivec2 at) {
    for (const auto& [y, first, last] : stamp.runs) {
      Row& row = rows_[at.y + y];
      const std::pair run{at.x + first, at.x + last};
      row.insert(std::ranges::lower_bound(row, run), run);
    }
  }

 private:
  /// The runs that are taken, in order.
  using Row = std::vector<std::pair<int, int>>;

  /// How far a run must move right to be free.
  static int stepPast(const Row& row, int first, int last) {
    int step = 0;
    for (auto run = std::ranges::lower_bound(row, first, {}, &std::pair<int, int>::second);
         run != row.end() && run->first <= last + step; ++run) {
      step = run->second + 1 - first;
    }
    return step;
  }

  int side_;
  std::vector<Row> rows_;
};

/// `scale` is in squares for each cell.
std::optional<std::vector<Placement>> place(const std::vector<Chart>& charts, double scale,
                                            int squares, double margin) {
  constexpr double kHalf = std::numbers::sqrt2 / 2;
  const std::array<Vec2, 8> turns{{{1, 0},
                                   {-1, 0},
                                   {0, 1},
                                   {0, -1},
                                   {kHalf, kHalf},
                                   {-kHalf, kHalf},
                                   {kHalf, -kHalf},
                                   {-kHalf, -kHalf}}};
  Board board(squares);
  std::vector<Placement> placements;
  int lastRow = 0;
  for (const Chart& chart : charts) {
    std::optional<std::pair<Stamp, glm::ivec2>> best;
    // If a search from the last row fails, the chart tries again from the bottom.
    for (const int start : {placements.size() < kChartsSearchedFully ? 0 : lastRow, 0}) {
      for (const Vec2& turn :
           std::span(turns).first(placements.size() < kChartsTriedDiagonally ? turns.size() : 4)) {
        throwIfCancelled();
        Stamp stamp(chart, turn * scale, margin);
        const int limit = best ? best->second.y + best->first.height - 1 : squares;
        if (const auto at = board.find(stamp, start, limit)) best.emplace(std::move(stamp), *at);
      }
      if (best || start == 0) break;
    }
    if (!best) return std::nullopt;
    board.put(best->first, best->second);
    lastRow = best->second.y;
    placements.push_back(
        {best->first.placement.turn, best->first.placement.offset + Vec2(best->second)});
  }
  return placements;
}

struct Packing {
  std::optional<std::vector<glm::vec2>> uvs;
  double used = 0;
};

/// Packs the charts as large as they fit, after cutting those with over `mostShare` of the area.
Packing pack(std::vector<Chart> charts, int side, double mostShare) {
  std::vector<std::pair<double, Chart>> bySize;
  double area = 0;
  double longest = 0;
  std::size_t triangles = 0;
  for (const Chart& chart : charts) area += areaOf(chart);
  while (!charts.empty()) {
    Chart chart = std::move(charts.back());
    charts.pop_back();
    const Vec2 size = straighten(chart);
    // A chart that sprawls, or is longer than the atlas would be, leaves room that no other fills.
    const double waste = size.x * size.y - areaOf(chart);
    if (areaOf(chart) > mostShare * area || size.x > kMostRelativeLength * std::sqrt(area) ||
        (waste > kMostWasteShare * areaOf(chart) && waste > area / kAreaPerNotableWaste)) {
      if (Chart half = cutInTwo(chart); !half.triangles.empty()) {
        charts.insert(charts.end(), {std::move(chart), std::move(half)});
        continue;
      }
    }
    longest = std::max(longest, size.x);
    triangles += chart.triangles.size();
    bySize.emplace_back(size.x + size.y, std::move(chart));
  }
  std::ranges::stable_sort(bySize, std::greater(), [](const auto& entry) { return entry.first; });
  for (auto& entry : bySize) charts.push_back(std::move(entry.second));

  const int squares = std::min(side / kLeastTexelsPerSquare, kMostSquares);
  const double margin = std::max(kChartGap, side / kSidePerGap) / 2.0 * squares / side;
  const double most = squares / std::max({std::sqrt(area), longest, 1e-9});
  // Ternary search for the largest scale that fits. The two scales of a round are tried in
  // parallel.
  std::optional<std::vector<Placement>> placements;
  double low = kLowestLikelyScale;
  double high = 1;
  for (int round = 0; round < kScaleRounds; ++round) {
    const std::array shares{(2 * low + high) / 3, (low + 2 * high) / 3};
    std::array<std::optional<std::vector<Placement>>, 2> tries;
    parallelFor(
        2, [&](std::size_t i) { tries[i] = place(charts, most * shares[i], squares, margin); });
    if (!tries[1]) high = shares[tries[0] ? 1 : 0];
    if (tries[0] || tries[1]) {
      low = shares[tries[1] ? 1 : 0];
      placements = std::move(tries[tries[1] ? 1 : 0]);
    } else if (!placements) {
      low = high / 3;
    }
  }
  if (!placements) return {};

  std::vector<glm::vec2> uvs(3 * triangles);
  for (std::size_t i = 0; i < charts.size(); ++i) {
    const auto& [turn, offset] = (*placements)[i];
    for (std::size_t corner = 0; corner < 3 * charts[i].triangles.size(); ++corner) {
      uvs[3 * std::size_t{charts[i].triangles[corner / 3]} + corner % 3] =
          (turned(charts[i].corners[corner / 3][corner % 3], turn) + offset) /
          static_cast<double>(squares);
    }
  }
  return {std::move(uvs), area * std::pow(most * low / squares, 2)};
}

}  // namespace

std::optional<std::vector<glm::vec2>> packCharts(const std::vector<Chart>& charts, int side) {
  Packing best = pack(charts, side, 1);
  // Smaller charts fit more closely, at the price of seams.
  for (const double mostShare : kSmallerChartShares) {
    if (!best.uvs || best.used >= kEnoughCoverage || charts.size() > kMostChartsToRetry) break;
    if (Packing other = pack(charts, side, mostShare);
        other.used > best.used + kLeastCoverageGain) {
      best = std::move(other);
    }
  }
  return std::move(best.uvs);
}

}  // namespace voxpipe::refit
