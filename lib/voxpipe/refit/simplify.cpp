// Both stages first edit without looking for crossings, since most surfaces are far from
// themselves. If the result has one, that step is done again under guard.

#include "voxpipe/refit/simplify.hpp"

#include <algorithm>
#include <map>
#include <mutex>
#include <numeric>
#include <queue>
#include <utility>

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/refit/simplify/editor.hpp"

namespace voxpipe::refit {
namespace {

/// A quadric gives the mean squared distance. The largest distance is about this many times its
/// root.
constexpr double kPeakOverMean = 3.5;

double meanSquareFor(double error) { return error * error / (kPeakOverMean * kPeakOverMean); }

/// Merges a vertex into its nearest neighbour that is within the limit, and not used in this round.
class Sweeper {
 public:
  Sweeper(Editor& editor, double limit)
      : editor_(editor), limit_(limit), rounds_(editor.piece().positions.size()) {}

  void run() {
    std::vector<std::uint32_t> pending(rounds_.size());
    std::iota(pending.begin(), pending.end(), 0U);
    isQueued_.assign(rounds_.size(), 0);
    // The last few collapses are not worth a round; the next stage finds them.
    for (std::size_t before = SIZE_MAX; editor_.triangleCount() < before - before / 32; ++round_) {
      before = editor_.triangleCount();
      for (const std::uint32_t vertex : pending) {
        if (editor_.isFree(vertex) && rounds_[vertex] != round_) visit(vertex);
      }
      pending.clear();
      for (std::uint32_t vertex = 0; vertex < isQueued_.size(); ++vertex) {
        if (std::exchange(isQueued_[vertex], 0) != 0) pending.push_back(vertex);
      }
    }
  }

 private:
  void visit(std::uint32_t vertex) {
    throwIfCancelled();
    const Piece& piece = editor_.piece();
    const Quadric& quadric = piece.quadrics[vertex];
    options_.clear();
    editor_.forEachSideFrom(vertex, [&](std::uint32_t side) {
      const std::uint32_t end = editor_.endOf(side);
      const Vec3 step = piece.positions[end] - piece.positions[vertex];
      options_.push_back({rounds_[end] == round_ ? kSpent : glm::dot(step, step), side, end});
    });
    for (int failures = 0; failures < 3;) {
      Option& best = *std::ranges::min_element(options_, {}, &Option::length);
      if (std::exchange(best.length, kSpent) == kSpent) return;
      if (quadric.at(piece.positions[best.end]) > limit_ * quadric.weight) continue;
      if (!editor_.collapse(best.side, Vec3(piece.positions[best.end]))) {
        ++failures;
        continue;
      }
      rounds_[best.end] = round_;
      for (const Option& option : options_) isQueued_[option.end] = 1;
      return;
    }
  }

  struct Option {
    double length;
    std::uint32_t side;
    std::uint32_t end;
  };
  static constexpr double kSpent = std::numeric_limits<double>::infinity();

  Editor& editor_;
  double limit_;
  std::uint32_t round_ = 1;
  std::vector<std::uint32_t> rounds_;  // For each vertex, the last in which it took in another.
  std::vector<std::uint8_t> isQueued_;
  std::vector<Option> options_;
};

Piece sweptOnce(const Piece& piece, double error, bool isGuarded) {
  Editor editor(piece, isGuarded, 2 * error);
  Sweeper(editor, meanSquareFor(error)).run();
  return std::move(editor).finish();
}

Piece swept(const Piece& piece, double error, Crossings crossings) {
  // An error of this many cells is too small to let the two sides of a sheet meet.
  constexpr double kSafeError = 0.012;
  Piece result = sweptOnce(piece, error, false);
  if (crossings == Crossings::kAllowed || !hasCrossing(result, false)) return result;
  result = sweptOnce(piece, std::min(error, kSafeError), false);
  return sweptOnce(hasCrossing(result, false) ? piece : result, error, true);
}

class CheapestFirst {
 public:
  CheapestFirst(Editor& editor, const Budget& budget, const Rounding& rounded)
      : editor_(editor),
        budget_(budget),
        rounded_(rounded),
        versions_(editor.piece().positions.size()) {}

  /// An edge that was refused may become possible, so all are queued again while that helps.
  void run(std::size_t floor) {
    for (std::size_t before = SIZE_MAX;
         editor_.triangleCount() < before - before / 256 && editor_.triangleCount() > floor;) {
      before = editor_.triangleCount();
      queue_ = {};
      for (std::uint32_t vertex = 0; vertex < versions_.size(); ++vertex) {
        throwIfCancelledAt(vertex);
        if (editor_.isFree(vertex)) queueAround(vertex, vertex);
      }
      while (!queue_.empty() && editor_.triangleCount() > floor) {
        throwIfCancelled();
        const Edge edge = queue_.top();
        queue_.pop();
        if (editor_.isFree(edge.from) && editor_.isFree(edge.to) &&
            edge.versions == versions_[edge.from] + versions_[edge.to]) {
          take(edge);
        }
      }
    }
  }

 private:
  struct Edge {
    float cost;
    std::uint32_t from;
    std::uint32_t to;
    std::uint32_t versions;
    /// Which of its places is next to be tried.
    int attempt;

    bool operator<(const Edge& other) const {
      return std::tie(cost, from, to) > std::tie(other.cost, other.from, other.to);
    }
  };

  Quadric sumOf(const Edge& edge) const {
    Quadric sum = editor_.piece().quadrics[edge.from];
    return sum += editor_.piece().quadrics[edge.to];
  }

  /// Where the merged vertex goes: first to the best place, and on later attempts to each end.
  Vec3 placeOf(const Edge& edge, const Quadric& sum) const {
    const std::array ends{editor_.piece().positions[edge.from], editor_.piece().positions[edge.to]};
    if (edge.attempt == 0) return sum.leastNear((ends[0] + ends[1]) * 0.5);
    return ends[(sum.at(ends[0]) < sum.at(ends[1])) == (edge.attempt == 1) ? 0 : 1];
  }

  /// The cost grows more slowly than the area, so that small parts are not sacrificed to large
  /// ones.
  void queue(Edge edge) {
    const Quadric sum = sumOf(edge);
    const Vec3 place = placeOf(edge, sum);
    double worst = 0;
    for (const std::uint32_t end : {edge.from, edge.to}) {
      const Quadric& own = editor_.piece().quadrics[end];
      worst = std::max(worst, own.at(place) / (own.weight + 1e-30));
    }
    const bool isSpare = editor_.triangleCount() <= budget_.triangles;
    if (worst > meanSquareFor(isSpare ? budget_.freeError : budget_.error)) return;
    edge.cost = static_cast<float>(std::max(sum.at(place), 0.0) / std::sqrt(sum.weight + 1e-30));
    queue_.push(edge);
  }

  void queueAround(std::uint32_t vertex, std::uint32_t leastOther) {
    editor_.forEachSideFrom(vertex, [&](std::uint32_t side) {
      const std::uint32_t other = editor_.endOf(side);
      if (other >= leastOther) queue({0, vertex, other, versions_[vertex] + versions_[other], 0});
    });
  }

  void take(Edge edge) {
    std::uint32_t found = kNone;
    editor_.forEachSideFrom(edge.from, [&](std::uint32_t side) {
      if (editor_.endOf(side) == edge.to) found = side;
    });
    VOXPIPE_ASSERT(found != kNone);
    if (editor_.collapse(found, rounded_(placeOf(edge, sumOf(edge))))) {
      ++versions_[edge.to];
      queueAround(edge.to, 0);
    } else if (++edge.attempt < 3) {
      queue(edge);
    }
  }

  Editor& editor_;
  const Budget& budget_;
  const Rounding& rounded_;
  std::vector<std::uint32_t> versions_;
  std::priority_queue<Edge> queue_;
};

/// Runs CheapestFirst over a closed mesh, as often as it takes.
class Reducer {
 public:
  Reducer(Piece closed, const Rounding& rounded) : mesh_(std::move(closed)), rounded_(rounded) {}

  /// Goes in steps, so that a late crossing repeats only its own step with the slow guard.
  void reduceInSteps(const Budget& budget) {
    // The present triangles' planes are added with this weight, since a corner's quadric may barely
    // include one of its faces.
    constexpr double kOwnPlanes = 0.1;
    for (;;) {
      const std::size_t floor = std::max(budget.triangles, mesh_.triangles.size() / 6);
      addPlanes(kOwnPlanes);
      reduceTo(floor, budget);
      if (floor == budget.triangles || mesh_.triangles.size() > floor) return;
    }
  }

  /// The planes of small triangles are slightly tilted by rounding. Far from them, a quadric then
  /// sees an error where there is none, and a straight edge keeps dozens of vertices. So this
  /// forgets those planes, and goes on with the planes of the large triangles that are left. It
  /// needs the witnesses, which keep the errors of the rounds from adding up.
  void reduceAfresh(Budget budget) {
    VOXPIPE_ASSERT(mesh_.witnesses.has_value());
    // In cells. Rounding leaves the quadrics about this unsure, so below it the witnesses decide.
    constexpr double kQuadricNoise = 0.15;
    budget.error = std::clamp(kQuadricNoise, budget.error, kPeakOverMean * budget.error);
    for (std::size_t before = SIZE_MAX; mesh_.triangles.size() < before - before / 8;) {
      before = mesh_.triangles.size();
      mesh_.quadrics.clear();
      addPlanes(1);
      reduceTo(budget.triangles, budget);
    }
  }

  Piece finish() && { return std::move(mesh_); }

 private:
  void addPlanes(double weight) {
    const std::vector<std::uint32_t> twins = findTwins(mesh_);
    VOXPIPE_ASSERT(std::ranges::find(twins, kNone) == twins.end());
    addQuadrics(mesh_, twins, weight);
  }

  void reduceTo(std::size_t floor, const Budget& budget) {
    Piece result = reduced(floor, budget);
    if (!isGuarded_ && hasCrossing(result, true)) {
      isGuarded_ = true;
      result = reduced(floor, budget);
    }
    mesh_ = std::move(result);
  }

  Piece reduced(std::size_t floor, const Budget& budget) const {
    Editor editor(mesh_, isGuarded_);
    CheapestFirst(editor, budget, rounded_).run(floor);
    if (floor == budget.triangles && editor.triangleCount() <= floor) {
      CheapestFirst(editor, budget, rounded_).run(0);
    }
    // A vertex that took in others without moving may not be at its best place.
    for (std::uint32_t vertex = 0; vertex < mesh_.positions.size(); ++vertex) {
      throwIfCancelled();
      const Piece& piece = editor.piece();
      if (editor.isFree(vertex)) {
        editor.move(vertex, rounded_(piece.quadrics[vertex].leastNear(piece.positions[vertex])));
      }
    }
    return std::move(editor).finish();
  }

  Piece mesh_;
  const Rounding& rounded_;
  bool isGuarded_ = false;
};

}  // namespace

Piece gather(const PieceSource& source) {
  std::vector<Piece> pieces(source.keys.size());
  parallelFor(pieces.size(), [&](std::size_t i) { pieces[i] = source.make(source.keys[i]); });
  return merge(pieces);
}

Piece thin(const PieceSource& source, double error, Crossings crossings, const Progress& progress) {
  std::vector<Coord> keys = source.keys;
  std::vector<Piece> pieces(keys.size());
  // Each round of ever larger blocks counts for half of what is left.
  double left = 1;
  const auto forEachKey = [&](const auto& work) {
    std::mutex reporting;
    double done = 0;
    parallelFor(keys.size(), [&](std::size_t i) {
      work(i);
      const std::scoped_lock lock(reporting);
      progress(1 - left + left / 2 * ++done / static_cast<double>(keys.size()));
    });
    left /= 2;
  };
  forEachKey([&](std::size_t i) { pieces[i] = swept(source.make(keys[i]), error, crossings); });
  Box bounds;
  for (const Coord key : keys) bounds.include(key);
  for (Coord& key : keys) key = key - bounds.min;
  for (int shift = 1; pieces.size() > 1; shift = 2) {
    std::map<Coord, std::vector<Piece>> blocks;
    for (std::size_t i = 0; i < keys.size(); ++i) {
      blocks[keys[i] >> shift].push_back(std::move(pieces[i]));
    }
    keys.clear();
    for (const auto& entry : blocks) keys.push_back(entry.first);
    pieces.assign(keys.size(), {});
    forEachKey([&](std::size_t i) {
      std::vector<Piece>& block = blocks.at(keys[i]);
      pieces[i] = block.size() == 1 ? merge(block) : swept(merge(block), error, crossings);
    });
  }
  return merge(pieces);
}

Piece simplify(Piece closed, const Budget& budget, const Rounding& rounded) {
  VOXPIPE_ASSERT(budget.error >= 0 && budget.freeError >= 0);
  if (std::isfinite(budget.error)) closed.witnesses.emplace(closed, budget.error);
  Reducer reducer(std::move(closed), rounded);
  reducer.reduceInSteps(budget);
  if (std::isfinite(budget.error)) reducer.reduceAfresh(budget);
  return std::move(reducer).finish();
}

}  // namespace voxpipe::refit
