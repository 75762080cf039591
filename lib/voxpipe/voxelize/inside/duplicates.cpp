#include "voxpipe/voxelize/inside/duplicates.hpp"

#include <algorithm>
#include <map>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"

namespace voxpipe {
namespace {

using Uses = std::span<const EdgeUse>;

class Deduplicator {
 public:
  Deduplicator(const std::vector<Point>& points, std::vector<Corners>& triangles,
               const EdgeTable& edges)
      : points_(points), triangles_(triangles), edges_(edges) {}

  Duplicates run() && {
    // Every copy of a face crowds an edge, or shares one with nothing but its twin.
    const auto isSuspect = [&](Uses uses) {
      return uses.size() > 2 || (uses.size() == 2 && apexOf(uses[0]) == apexOf(uses[1]));
    };
    if (edges_.findEdges(isSuspect).empty()) return {};

    state_.assign(triangles_.size(), kOneSided);
    dropTriangles();
    dropQuads();
    dropWalls();
    for (std::size_t i = 0; i < triangles_.size(); ++i) {
      if (state_[i] == kDropped) triangles_[i] = kNoCorners;
    }
    return std::move(duplicates_);
  }

 private:
  enum State : std::uint8_t { kOneSided, kTwoSided, kDropped };

  /// One triangle, or the two halves of a quad.
  struct Copy {
    std::array<std::uint32_t, 2> triangles;
    bool runsForward;
  };

  std::uint32_t apexOf(const EdgeUse& use) const {
    return triangles_[use.triangle()][(use.side() + 2) % 3];
  }

  void keepOne(const std::vector<Copy>& copies) {
    if (copies.size() < 2) return;
    const auto balance =
        2 * std::ranges::count(copies, true, &Copy::runsForward) - std::ssize(copies);
    const Copy& kept = *std::ranges::find(
        copies, balance == 0 ? copies[0].runsForward : balance > 0, &Copy::runsForward);
    for (const Copy& copy : copies) {
      for (const std::uint32_t triangle :
           std::span(copy.triangles).first(copy.triangles[0] == copy.triangles[1] ? 1 : 2)) {
        state_[triangle] = &copy != &kept ? kDropped : balance == 0 ? kTwoSided : kOneSided;
        if (std::abs(balance) < std::ssize(copies)) duplicates_.twins.push_back(triangle);
        if (&copy != &kept) {
          duplicates_.dropped.push_back(
              {triangle, kept.triangles[0], copy.runsForward != kept.runsForward});
        }
      }
    }
  }

  /// Each triangle is met once, at the edge between its two lowest vertices.
  void dropTriangles() {
    std::vector<EdgeUse> sorted;
    std::vector<Copy> copies;
    const auto apex = [this](const EdgeUse& use) { return apexOf(use); };
    edges_.forEachEdge([&](std::uint32_t /*low*/, Uses uses) {
      sorted.assign(uses.begin(), uses.end());
      std::ranges::sort(sorted, {},
                        [&](const EdgeUse& use) { return std::pair(apexOf(use), use.corner); });
      forEachRun(Uses(sorted), apex, [&](Uses same) {
        if (apexOf(same[0]) < same[0].highVertex) return;
        copies.clear();
        for (const EdgeUse& use : same) {
          copies.push_back({{use.triangle(), use.triangle()}, use.runsUp(triangles_)});
        }
        keepOne(copies);
      });
    });
  }

  /// A diagonal has two triangles to itself, and the quad's own edges are crowded.
  void dropQuads() {
    std::vector<std::uint8_t> crowdedEdges(triangles_.size());
    edges_.forEachEdge([&](std::uint32_t /*low*/, Uses uses) {
      for (const EdgeUse& use : uses.size() > 2 ? uses : Uses()) ++crowdedEdges[use.triangle()];
    });
    const auto isHalf = [&](const EdgeUse& use) {
      return crowdedEdges[use.triangle()] > 0 && state_[use.triangle()] == kOneSided;
    };
    std::map<std::array<std::uint32_t, 4>, std::vector<Copy>> quads;
    edges_.forEachEdge([&](std::uint32_t low, Uses uses) {
      if (uses.size() != 2 || !isHalf(uses[0]) || !isHalf(uses[1]) ||
          uses[0].runsUp(triangles_) == uses[1].runsUp(triangles_)) {
        return;
      }
      const std::size_t up = uses[0].runsUp(triangles_) ? 0 : 1;
      std::array outline{low, apexOf(uses[1 - up]), uses[0].highVertex, apexOf(uses[up])};
      std::rotate(outline.begin(), std::ranges::min_element(outline), outline.end());
      const bool runsForward = outline[1] < outline[3];
      if (!runsForward) std::swap(outline[1], outline[3]);
      quads[outline].push_back({{uses[0].triangle(), uses[1].triangle()}, runsForward});
    });
    for (std::size_t step = 0; const auto& entry : quads) {
      throwIfCancelledAt(step++);
      const auto isFree = [&](const Copy& copy) {
        return state_[copy.triangles[0]] == kOneSided && state_[copy.triangles[1]] == kOneSided;
      };
      if (std::ranges::all_of(entry.second, isFree) && isFlat(entry.second[0])) {
        keepOne(entry.second);
      }
    }
  }

  /// Otherwise the two quads are a tetrahedron.
  bool isFlat(const Copy& quad) const {
    return glm::dot(unitOrZero(areaVector(triangleAt(points_, triangles_[quad.triangles[0]]))),
                    unitOrZero(areaVector(triangleAt(points_, triangles_[quad.triangles[1]])))) >
           0.5;
  }

  /// A patch of two-sided faces goes if, along most of its border, the rest is closed without it.
  void dropWalls() {
    const auto countOf = [&](Uses uses, State state) {
      return std::ranges::count(uses, state,
                                [&](const EdgeUse& use) { return state_[use.triangle()]; });
    };
    throwIfCancelled();
    SignedSets patches(triangles_.size());
    std::vector<std::pair<std::uint32_t, int>> votes;
    edges_.forEachEdge([&](std::uint32_t /*low*/, Uses uses) {
      const auto oneSided = countOf(uses, kOneSided);
      std::optional<std::uint32_t> first;
      for (const EdgeUse& use : uses) {
        if (state_[use.triangle()] != kTwoSided) continue;
        if (!first) first = use.triangle();
        patches.join(*first, use.triangle());
      }
      if (oneSided > 0 && countOf(uses, kTwoSided) % 2 == 1) {
        votes.emplace_back(*first, oneSided % 2 == 0 ? 1 : -1);
      }
    });
    throwIfCancelled();
    std::vector<int> votesToDrop(triangles_.size());
    for (const auto& [triangle, vote] : votes) votesToDrop[patches.find(triangle).root] += vote;
    for (std::uint32_t i = 0; i < triangles_.size(); ++i) {
      throwIfCancelledAt(i);
      if (state_[i] == kTwoSided && votesToDrop[patches.find(i).root] > 0) state_[i] = kDropped;
    }
  }

  const std::vector<Point>& points_;
  std::vector<Corners>& triangles_;
  const EdgeTable& edges_;
  std::vector<State> state_;
  Duplicates duplicates_;
};

}  // namespace

Duplicates dropDuplicates(const std::vector<Point>& points, std::vector<Corners>& triangles,
                          const EdgeTable& edges) {
  return Deduplicator(points, triangles, edges).run();
}

}  // namespace voxpipe
