#include "voxpipe/voxelize/inside/repair.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "voxpipe/voxelize/inside/duplicates.hpp"
#include "voxpipe/voxelize/inside/shells.hpp"
#include "voxpipe/voxelize/inside/topology.hpp"

namespace voxpipe {
namespace {

/// An open shell has an inside to speak of from this volume / area^1.5 on. A ball has 0.094.
constexpr double kRoundEnough = 0.02;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

class Repairer {
 public:
  Repairer(const std::vector<Point>& points, std::vector<Corners>& triangles)
      : points_(points), triangles_(triangles), isTurned_(triangles.size()) {}

  Repair run() && {
    std::optional<EdgeTable> edges(std::in_place, triangles_, points_.size());
    const std::vector<Duplicate> duplicates = dropDuplicates(points_, triangles_, *edges);
    if (!duplicates.empty()) edges.emplace(triangles_, points_.size());
    findShells(*edges);
    measureShells();
    std::vector<ShellEdge> openEdges = findOpenEdges(*edges);
    if (isInsideOutAsAWhole()) {
      turnShells(std::vector<bool>(shells_.size(), true));
      for (ShellEdge& open : openEdges) std::swap(open.edge.from, open.edge.to);
    }

    std::vector<Cap> caps = capsOf(openEdges);
    const std::vector<bool> isInsideOut =
        findInsideOut({points_, triangles_, isTurned_, shellOf_, shells_, openEdges, caps});
    turnShells(isInsideOut);
    if (std::ranges::any_of(openEdges,
                            [&](const ShellEdge& open) { return isInsideOut[open.shell]; })) {
      caps = capsOf(findOpenEdges(*edges));
    }
    for (const auto& [dropped, kept, isOpposed] : duplicates) {
      if (shellOf_[kept] != kNoShell) {
        isTurned_[dropped] = (isTurned_[kept] != 0) != isOpposed ? 1 : 0;
      }
    }

    std::vector<std::uint8_t> isCounted(triangles_.size());
    for (std::size_t i = 0; i < isCounted.size(); ++i) {
      isCounted[i] = shellOf_[i] != kNoShell ? 1 : 0;
    }
    return {std::move(isTurned_), std::move(isCounted), std::move(caps)};
  }

 private:
  std::vector<Cap> capsOf(const std::vector<ShellEdge>& openEdges) const {
    double area = 0;
    for (const Shell& shell : shells_) area += shell.area;
    std::vector<OpenEdge> edges;
    edges.reserve(openEdges.size());
    for (const ShellEdge& open : openEdges) edges.push_back(open.edge);
    return capHoles(points_, std::move(edges), area);
  }

  bool runsUp(const EdgeUse& use) const {
    return use.runsUp(triangles_) != (isTurned_[use.triangle()] != 0);
  }

  /// Also turns each shell's triangles to agree with its first.
  void findShells(const EdgeTable& edges) {
    SignedSets sets(triangles_.size());
    edges.forEachEdge([&](std::uint32_t /*low*/, std::span<const EdgeUse> uses) {
      if (uses.size() != 2) return;
      sets.join(uses[0].triangle(), uses[1].triangle(), runsUp(uses[0]) == runsUp(uses[1]));
    });
    shellOf_.assign(triangles_.size(), kNoShell);
    for (std::uint32_t i = 0; i < triangles_.size(); ++i) {
      if (hasRepeatedCorner(triangles_[i])) continue;
      const auto [root, differs] = sets.find(i);
      shellOf_[i] = root == i ? static_cast<std::uint32_t>(shells_.size()) : shellOf_[root];
      if (root == i) shells_.emplace_back();
      isTurned_[i] = differs ? 1 : 0;
    }
  }

  /// Also turns each shell so that most of its area faces as it did in the file.
  void measureShells() {
    struct Sums {
      Vec3 anchor{0};
      Vec3 areaVector{0};
      Vec3 moment{0};
      double turnedArea = 0;
    };
    std::vector<Sums> sums(shells_.size());
    for (std::size_t i = 0; i < triangles_.size(); ++i) {
      if (shellOf_[i] == kNoShell) continue;
      Shell& shell = shells_[shellOf_[i]];
      Sums& sum = sums[shellOf_[i]];
      const Triangle triangle = triangleAt(points_, triangles_[i]);
      if (shell.area == 0) sum.anchor = toVec3(triangle[0]);
      const Vec3 facing = areaVector(triangle) * (isTurned_[i] != 0 ? -1.0 : 1.0);
      const Vec3 centre =
          (toVec3(triangle[0]) + toVec3(triangle[1]) + toVec3(triangle[2])) * (1.0 / 3) -
          sum.anchor;
      const double area = glm::length(facing);
      shell.area += area;
      shell.volume += glm::dot(centre, facing) * (1.0 / 3);
      sum.areaVector += facing;
      sum.moment += centre * area;
      sum.turnedArea += isTurned_[i] * area;
    }
    std::vector<bool> isMostlyTurned(shells_.size());
    for (std::size_t i = 0; i < shells_.size(); ++i) {
      if (shells_[i].area == 0) continue;
      shells_[i].volume -= glm::dot(sums[i].moment, sums[i].areaVector) / (3 * shells_[i].area);
      isMostlyTurned[i] = 2 * sums[i].turnedArea > shells_[i].area;
    }
    turnShells(isMostlyTurned);
  }

  void turnShells(const std::vector<bool>& turns) {
    if (std::find(turns.begin(), turns.end(), true) == turns.end()) return;
    for (std::size_t i = 0; i < triangles_.size(); ++i) {
      if (shellOf_[i] != kNoShell && turns[shellOf_[i]]) isTurned_[i] ^= 1;
    }
    for (std::size_t i = 0; i < shells_.size(); ++i) {
      if (turns[i]) shells_[i].volume = -shells_[i].volume;
    }
  }

  /// Also measures how open each shell is.
  std::vector<ShellEdge> findOpenEdges(const EdgeTable& edges) {
    using Step = std::pair<std::uint32_t, int>;  // A shell, and +1 or -1 for the direction.
    std::vector<ShellEdge> open;
    std::vector<Step> steps;
    edges.forEachEdge([&](std::uint32_t low, std::span<const EdgeUse> uses) {
      if (uses.size() == 2 && runsUp(uses[0]) != runsUp(uses[1])) return;
      steps.clear();
      for (const EdgeUse& use : uses) {
        steps.emplace_back(shellOf_[use.triangle()], runsUp(use) ? 1 : -1);
      }
      std::ranges::sort(steps);
      const std::uint32_t high = uses[0].highVertex;
      const double length = glm::distance(toVec3(points_[low]), toVec3(points_[high]));
      int total = 0;
      forEachRun(
          std::span(steps), [](const Step& step) { return step.first; },
          [&](std::span<Step> ofShell) {
            int net = 0;
            for (const Step& step : ofShell) net += step.second;
            if (net != 0) {
              shells_[ofShell[0].first].rimLength += uses.size() == 1 ? length : kInfinity;
            }
            total += net;
          });
      open.insert(open.end(), static_cast<std::size_t>(std::abs(total)),
                  {total > 0 ? OpenEdge{low, high} : OpenEdge{high, low}, steps[0].first});
    });
    return open;
  }

  /// Open shells cannot be judged one by one: the inner wall of a cup rightly faces inward.
  bool isInsideOutAsAWhole() const {
    double volume = 0;
    double openVolume = 0;
    double roundVolume = 0;
    for (const Shell& shell : shells_) {
      volume += shell.volume;
      if (shell.isNearlyClosed()) continue;
      openVolume += shell.volume;
      roundVolume += kRoundEnough * shell.area * std::sqrt(shell.area);
    }
    return volume < 0 && openVolume <= -roundVolume;
  }

  const std::vector<Point>& points_;
  std::vector<Corners>& triangles_;
  std::vector<std::uint8_t> isTurned_;
  std::vector<std::uint32_t> shellOf_;
  std::vector<Shell> shells_;
};

}  // namespace

Repair repair(const std::vector<Point>& points, std::vector<Corners> triangles) {
  return Repairer(points, triangles).run();
}

}  // namespace voxpipe
