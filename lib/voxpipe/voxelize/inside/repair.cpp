#include "voxpipe/voxelize/inside/repair.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/voxelize/inside/duplicates.hpp"
#include "voxpipe/voxelize/inside/inside_out.hpp"
#include "voxpipe/voxelize/inside/rooms.hpp"
#include "voxpipe/voxelize/inside/topology.hpp"

namespace voxpipe {
namespace {

/// An open shell has an inside to speak of from this volume / area^1.5 on. A ball has 0.094.
constexpr double kRoundEnough = 0.02;
constexpr double kEndless = std::numeric_limits<double>::infinity();

class Repairer {
 public:
  Repairer(const std::vector<Point>& points, std::vector<Corners> triangles,
           const VoxelizeOptions& options)
      : points_(points),
        trustsFacing_(options.facing != Facing::kAuto),
        knowsRooms_(options.fill != Fill::kWinding) {
    mesh_.triangles = std::move(triangles);
    mesh_.isTurned.resize(mesh_.triangles.size());
  }

  ShelledMesh run() && {
    std::optional<EdgeTable> edges(std::in_place, mesh_.triangles, points_.size());
    const Duplicates duplicates = dropDuplicates(points_, mesh_.triangles, *edges);
    mesh_.twins.resize(mesh_.triangles.size());
    for (const std::uint32_t twin : duplicates.twins) mesh_.twins[twin] = Twin::kOfSheet;
    mesh_.duplicateCount = duplicates.dropped.size();
    if (!duplicates.dropped.empty()) edges.emplace(mesh_.triangles, points_.size());
    findShells(*edges);
    measureShells();
    findOpenEdges(*edges);
    edges.reset();
    for (const std::uint32_t twin : duplicates.twins) {
      if (mesh_.shellOf[twin] != kNoShell && mesh_.shellAround(twin).isNearlyClosed()) {
        mesh_.twins[twin] = Twin::kOfSolid;
      }
    }

    if (!trustsFacing_) {
      const bool hasRooms = knowsRooms_ && markRooms(points_, mesh_);
      if (!hasRooms && isInsideOutAsAWhole()) {
        turnShells(std::vector<bool>(mesh_.shells.size(), true));
      }
      turnShells(findInsideOut(points_, mesh_, knowsRooms_));
    }
    for (const auto& [dropped, kept, isOpposed] : duplicates.dropped) {
      if (mesh_.shellOf[kept] != kNoShell) {
        mesh_.isTurned[dropped] = (mesh_.isTurned[kept] != 0) != isOpposed ? 1 : 0;
        if (mesh_.twins[kept] == Twin::kOfSolid) mesh_.twins[dropped] = Twin::kOfSolid;
      }
    }
    return std::move(mesh_);
  }

 private:
  bool runsUp(const EdgeUse& use) const {
    return use.runsUp(mesh_.triangles) != (mesh_.isTurned[use.triangle()] != 0);
  }

  /// Also turns each shell's triangles to agree with its first.
  void findShells(const EdgeTable& edges) {
    SignedSets sets(mesh_.triangles.size());
    edges.forEachEdge([&](std::uint32_t /*low*/, std::span<const EdgeUse> uses) {
      if (uses.size() != 2) return;
      const std::uint32_t a = uses[0].triangle();
      const std::uint32_t b = uses[1].triangle();
      const bool differ = uses[0].runsUp(mesh_.triangles) == uses[1].runsUp(mesh_.triangles);
      if (!differ || !trustsFacing_ || mesh_.isTwin(a) || mesh_.isTwin(b)) sets.join(a, b, differ);
    });
    mesh_.shellOf.assign(mesh_.triangles.size(), kNoShell);
    for (std::uint32_t i = 0; i < mesh_.triangles.size(); ++i) {
      throwIfCancelledAt(i);
      if (hasRepeatedCorner(mesh_.triangles[i])) continue;
      const auto [root, differs] = sets.find(i);
      mesh_.shellOf[i] =
          root == i ? static_cast<std::uint32_t>(mesh_.shells.size()) : mesh_.shellOf[root];
      if (root == i) mesh_.shells.emplace_back();
      mesh_.isTurned[i] = differs ? 1 : 0;
    }
  }

  struct Sums {
    double area = 0;
    double twoSidedArea = 0;
    double turnedArea = 0;
    double volume = 0;
    Vec3 areaVector{0};
    Vec3 moment{0};

    void add(const Sums& more) {
      area += more.area;
      twoSidedArea += more.twoSidedArea;
      turnedArea += more.turnedArea;
      volume += more.volume;
      areaVector += more.areaVector;
      moment += more.moment;
    }
  };

  /// For each shell, about the point that stands in for its centre.
  std::vector<Sums> sumOver(std::size_t begin, std::size_t end) const {
    std::vector<Sums> sums(mesh_.shells.size());
    for (std::size_t i = begin; i < end; ++i) {
      throwIfCancelledAt(i);
      if (mesh_.shellOf[i] == kNoShell) continue;
      const auto& [a, b, c] = mesh_.triangles[i];
      const std::array corners{toVec3(points_[a]), toVec3(points_[b]), toVec3(points_[c])};
      const Vec3 facing = glm::cross(corners[1] - corners[0], corners[2] - corners[0]) *
                          (mesh_.isTurned[i] != 0 ? -0.5 : 0.5);
      const Vec3 centre =
          (corners[0] + corners[1] + corners[2]) * (1.0 / 3) - mesh_.shellAround(i).centre;
      const double area = glm::length(facing);
      sums[mesh_.shellOf[i]].add({area, mesh_.isTwin(i) ? area : 0, mesh_.isTurned[i] * area,
                                  glm::dot(centre, facing) * (1.0 / 3), facing, centre * area});
    }
    return sums;
  }

  /// Also turns each shell so that most of its area faces as it did in the file.
  void measureShells() {
    std::vector<std::uint8_t> hasArea(mesh_.shells.size());
    for (std::size_t i = 0; i < mesh_.triangles.size(); ++i) {
      if (mesh_.shellOf[i] == kNoShell || hasArea[mesh_.shellOf[i]] != 0) continue;
      const Triangle triangle = triangleAt(points_, mesh_.triangles[i]);
      mesh_.shells[mesh_.shellOf[i]].centre = toVec3(triangle[0]);
      hasArea[mesh_.shellOf[i]] = areaVector(triangle) != Vec3(0) ? 1 : 0;
    }
    const std::size_t grain = std::max<std::size_t>(1 << 15, 32 * mesh_.shells.size());
    std::vector<std::vector<Sums>> parts((mesh_.triangles.size() + grain - 1) / grain);
    parallelForRanges(mesh_.triangles.size(), grain, [&](std::size_t begin, std::size_t end) {
      parts[begin / grain] = sumOver(begin, end);
    });
    std::vector<Sums> sums(mesh_.shells.size());
    for (const std::vector<Sums>& part : parts) {
      for (std::size_t i = 0; i < sums.size(); ++i) sums[i].add(part[i]);
    }
    std::vector<bool> isMostlyTurned(sums.size());
    for (std::size_t i = 0; i < sums.size(); ++i) {
      Shell& shell = mesh_.shells[i];
      shell.area = sums[i].area;
      if (shell.area == 0) continue;
      shell.twoSidedArea = sums[i].twoSidedArea;
      shell.areaVector = sums[i].areaVector;
      shell.volume = sums[i].volume - glm::dot(sums[i].moment, shell.areaVector) / (3 * shell.area);
      shell.centre += sums[i].moment / shell.area;
      isMostlyTurned[i] = 2 * sums[i].turnedArea > shell.area;
    }
    turnShells(isMostlyTurned);
  }

  void turnShells(const std::vector<bool>& turns) {
    if (std::find(turns.begin(), turns.end(), true) == turns.end()) return;
    for (std::size_t i = 0; i < mesh_.triangles.size(); ++i) {
      if (mesh_.shellOf[i] != kNoShell && turns[mesh_.shellOf[i]]) mesh_.isTurned[i] ^= 1;
    }
    for (std::size_t i = 0; i < turns.size(); ++i) {
      if (!turns[i]) continue;
      mesh_.shells[i].volume = -mesh_.shells[i].volume;
      mesh_.shells[i].areaVector = -mesh_.shells[i].areaVector;
    }
    for (auto& [edge, triangle] : mesh_.openEdges) {
      if (turns[mesh_.shellOf[triangle]]) std::swap(edge.from, edge.to);
    }
  }

  /// A triangle of a shell that runs up an edge `net` times more than down.
  struct OpenUse {
    std::uint32_t triangle;
    int net;
  };

  void addOpenEdges(OpenEdge up, std::span<const OpenUse> uses, SignedSets& parts) {
    int total = 0;
    for (const OpenUse& use : uses) {
      total += use.net;
      parts.join(mesh_.shellOf[uses[0].triangle], mesh_.shellOf[use.triangle]);
    }
    for (int i = 0; i < std::abs(total); ++i) {
      mesh_.openEdges.push_back({total > 0 ? up : OpenEdge{up.to, up.from}, uses[0].triangle});
    }
  }

  /// Also measures how open each shell is, and finds the parts.
  void findOpenEdges(const EdgeTable& edges) {
    SignedSets parts(mesh_.shells.size());
    std::vector<EdgeUse> sorted;
    std::vector<OpenUse> open;
    const auto shellOf = [&](const EdgeUse& use) { return mesh_.shellOf[use.triangle()]; };
    const auto mayBeOpen = [&](std::span<const EdgeUse> uses) {
      return uses.size() != 2 || runsUp(uses[0]) == runsUp(uses[1]);
    };
    for (const EdgeTable::Edge& edge : edges.findEdges(mayBeOpen)) {
      const std::uint32_t low = edge.lowVertex;
      const std::span<const EdgeUse> uses = edge.uses;
      sorted.assign(uses.begin(), uses.end());
      std::ranges::sort(sorted, {},
                        [&](const EdgeUse& use) { return std::pair(shellOf(use), use.corner); });
      const std::uint32_t high = uses[0].highVertex;
      const double length = glm::distance(toVec3(points_[low]), toVec3(points_[high]));
      open.clear();
      int total = 0;
      forEachRun(std::span(sorted), shellOf, [&](std::span<EdgeUse> ofShell) {
        int net = 0;
        for (const EdgeUse& use : ofShell) net += runsUp(use) ? 1 : -1;
        if (net == 0) return;
        mesh_.shells[shellOf(ofShell[0])].rimLength += uses.size() == 1 ? length : kEndless;
        total += net;
        open.push_back({ofShell[0].triangle(), net});
      });
      // Two-sided leaves are no part of the stem that they are fixed to, unless they close it.
      const auto isApart = [&](const OpenUse& use) {
        return knowsRooms_ && total != 0 && mesh_.shellAround(use.triangle).isTwoSided();
      };
      const auto others = std::stable_partition(open.begin(), open.end(), isApart);
      addOpenEdges({low, high}, {open.begin(), others}, parts);
      addOpenEdges({low, high}, {others, open.end()}, parts);
    }
    for (std::uint32_t i = 0; i < mesh_.shells.size(); ++i) {
      mesh_.shells[i].part = parts.find(i).root;
    }
  }

  /// Open shells cannot be judged one by one: the inner wall of a cup rightly faces inward.
  bool isInsideOutAsAWhole() const {
    double volume = 0;
    double openVolume = 0;
    double roundVolume = 0;
    for (const Shell& shell : mesh_.shells) {
      volume += shell.volume;
      if (shell.isNearlyClosed()) continue;
      openVolume += shell.volume;
      roundVolume += kRoundEnough * shell.area * std::sqrt(shell.area);
    }
    const bool isRoundAndInward = volume < 0 && openVolume <= -roundVolume;
    if (!knowsRooms_ || roundVolume == 0 || mesh_.openEdges.empty()) return isRoundAndInward;
    // Loose panels have no volume of their own.
    const bool isAllOpen = std::ranges::none_of(mesh_.shells, &Shell::isNearlyClosed);
    return (isRoundAndInward || isAllOpen) && looksInsideOut(points_, mesh_);
  }

  const std::vector<Point>& points_;
  bool trustsFacing_;
  /// Whether what faces inward may do so on purpose.
  bool knowsRooms_;
  ShelledMesh mesh_;
};

}  // namespace

ShelledMesh repair(const std::vector<Point>& points, std::vector<Corners> triangles,
                   const VoxelizeOptions& options) {
  return Repairer(points, std::move(triangles), options).run();
}

}  // namespace voxpipe
