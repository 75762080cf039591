// A *square* is a face of a cube of samples, named as the edge that starts at its lowest corner and
// stands upright on it. A wire shows where the triangles cut a plane of squares in a small island,
// and the next two planes likewise. A corner that pokes through has no such chain.

#include "voxpipe/voxelize/surface/wires.hpp"

#include <map>
#include <set>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/geometry/nearest_point.hpp"
#include "voxpipe/geometry/separation.hpp"
#include "voxpipe/surface/combine.hpp"
#include "voxpipe/surface/field.hpp"

namespace voxpipe {
namespace {

using Square = std::uint32_t;

constexpr int kLeastChain = 3;
/// In cells: how far the axis of a tube may lie outside the cube that it is listed in.
constexpr double kMostStray = 0.24;

/// Calls `visit(Coord sample, int axis, Point within)` for each square that the side pierces;
/// `within` is in units from the square's sample.
template <class Visit>
void forEachPiercing(const Point& from, const Point& to, const Box& squares, Visit&& visit) {
  for (int axis = 0; axis < 3; ++axis) {
    const auto planeBelow = [&](const Point& point) {
      return (point[axis] - kUnitsPerCell / 2 - 1) >> kUnitShift;
    };
    const auto [low, high] = std::minmax({planeBelow(from), planeBelow(to)});
    const std::int64_t last = std::min<std::int64_t>(high, squares.max[axis]);
    for (std::int64_t plane = std::max<std::int64_t>(low + 1, squares.min[axis]); plane <= last;
         ++plane) {
      const double share =
          static_cast<double>(plane * kUnitsPerCell + (kUnitsPerCell >> 1) - from[axis]) /
          static_cast<double>(to[axis] - from[axis]);
      Coord sample = Coord::along(axis, static_cast<int>(plane));
      Point within{};
      bool isClear = true;
      for (const int across : {(axis + 1) % 3, (axis + 2) % 3}) {
        const std::int64_t place =
            from[across] - kUnitsPerCell / 2 +
            static_cast<std::int64_t>(share * static_cast<double>(to[across] - from[across]));
        within[across] = place & (kUnitsPerCell - 1);
        sample[across] = static_cast<int>(std::clamp<std::int64_t>(place >> kUnitShift, -128, 128));
        // On the square's rim, rounding could have picked the wrong square.
        isClear &= within[across] > 1 && within[across] < kUnitsPerCell - 1;
      }
      if (isClear && squares.contains(sample)) visit(sample, axis, within);
    }
  }
}

class WireFinder {
 public:
  WireFinder(const Lattice& lattice, std::span<const Triangle> triangles)
      : lattice_(lattice), triangles_(triangles) {}

  /// The cubes that wires pass through, each with the places where they enter it.
  std::map<Coord, std::vector<Vec3>> find() {
    forEach([&](Coord sample, int axis, const Point& /*within*/) {
      if (isIsland(sample, axis)) islands_.insert(EdgePoint::edgeOf(sample, axis));
      if (isAir(sample, axis)) missed_.insert(EdgePoint::edgeOf(sample, axis));
    });
    std::map<Coord, std::vector<Vec3>> cubes;
    for (const Square square : islands_) {
      if (chainFrom(square, 1) + chainFrom(square, -1) + 1 < kLeastChain && !isAlone(square)) {
        continue;
      }
      for (const Coord cube : cubesOf(square)) cubes[cube];
    }
    // Where a wire joins a body it is no island, but may still be missed.
    for (int round = 0; round < 2 && !cubes.empty(); ++round) {
      std::vector<Coord> reached;
      for (const Square square : missed_) {
        const auto [above, below] = cubesOf(square);
        if (cubes.contains(above) != cubes.contains(below)) {
          reached.insert(reached.end(), {above, below});
        }
      }
      for (const Coord cube : reached) cubes[cube];
    }
    if (cubes.empty()) return cubes;

    Sums sums;
    forEach([&](Coord sample, int axis, const Point& within) {
      if (!cubes.contains(sample) && !cubes.contains(sample - Coord::along(axis))) return;
      auto& [sum, count] =
          sums.try_emplace(EdgePoint::edgeOf(sample, axis), Vec3(0), 0).first->second;
      sum += toVec3(within);
      count += 1;
    });
    for (const auto& entry : sums) {
      const Vec3 middle = middleAround(entry.first, sums);
      for (const Coord cube : cubesOf(entry.first)) {
        const auto found = cubes.find(cube);
        if (found != cubes.end()) {
          found->second.push_back(toVec3(EdgePoint::sampleOf(entry.first) - cube) + middle);
        }
      }
    }
    return cubes;
  }

 private:
  /// Of the places where each square is pierced, and their number.
  using Sums = std::map<Square, std::pair<Vec3, double>>;

  /// A cut may lie in several squares; its middle is on the wire's axis.
  static Vec3 middleAround(Square square, const Sums& sums) {
    const int axis = static_cast<int>(square & 3);
    const Coord across = Coord::all(1) - Coord::along(axis);
    Vec3 sum(0);
    double count = 0;
    Box{-across, across}.forEach([&](Coord step) {
      const auto found = sums.find(EdgePoint::edgeOf(EdgePoint::sampleOf(square) + step, axis));
      if (found == sums.end()) return;
      sum += found->second.first + toVec3(step) * found->second.second;
      count += found->second.second;
    });
    return glm::clamp(sum / count, -kMostStray, 1 + kMostStray);
  }

  static std::array<Coord, 2> cubesOf(Square square) {
    const Coord sample = EdgePoint::sampleOf(square);
    return {sample, sample - Coord::along(static_cast<int>(square & 3))};
  }

  template <class Visit>
  void forEach(Visit&& visit) const {
    const Box squares{lattice_.box.min + Coord::all(1), lattice_.box.max - Coord::all(1)};
    for (const Triangle& triangle : triangles_) {
      for (int i = 0; i < 3; ++i) {
        forEachPiercing(triangle[i], triangle[(i + 1) % 3], squares, visit);
      }
    }
  }

  bool isAir(Coord sample, int axis) const {
    const int u = (axis + 1) % 3;
    const int v = (axis + 2) % 3;
    const auto hasPoints = [&](int along, int beside) {
      return lattice_.crossed(along).test(sample) ||
             lattice_.crossed(along).test(sample + Coord::along(beside));
    };
    return !hasPoints(u, v) && !hasPoints(v, u) && !lattice_.inside.test(sample);
  }

  /// Whether the cut stays within the nine squares around this one, and is under a cell wide at any
  /// sample that it holds.
  bool isIsland(Coord sample, int axis) const {
    const int u = (axis + 1) % 3;
    const int v = (axis + 2) % 3;
    const Coord across = Coord::along(u) + Coord::along(v);
    if (!lattice_.box.contains(sample - across) || !lattice_.box.contains(sample + across * 2)) {
      return false;
    }
    for (const auto& [along, beside] : {std::pair(u, v), std::pair(v, u)}) {
      for (int i = 0; i < 6; ++i) {
        const Coord start =
            sample - across + Coord::along(along, i / 2) + Coord::along(beside, i % 2 * 3);
        if (lattice_.inside.test(start) || lattice_.crossed(along).test(start)) return false;
      }
    }
    bool isThin = true;
    Box{sample, sample + across}.forEach([&](Coord corner) {
      if (!lattice_.inside.test(corner)) return;
      for (const int along : {u, v}) {
        const std::span<const EdgePoint> before = lattice_.at(corner - Coord::along(along), along);
        const std::span<const EdgePoint> after = lattice_.at(corner, along);
        isThin &=
            !before.empty() && !after.empty() && after.front().step() + 16 < before.back().step();
      }
    });
    return isThin;
  }

  /// On how many of the next planes that way the island goes on, as far as it matters.
  int chainFrom(Square square, int way, int most = kLeastChain - 1) const {
    if (most == 0) return 0;
    const int axis = static_cast<int>(square & 3);
    const Coord next = EdgePoint::sampleOf(square) + Coord::along(axis, way);
    const Coord across = Coord::all(1) - Coord::along(axis);
    int length = 0;
    Box{next - across, next + across}.forEach([&](Coord sample) {
      const Square other = EdgePoint::edgeOf(sample, axis);
      if (islands_.contains(other)) length = std::max(length, 1 + chainFrom(other, way, most - 1));
    });
    return length;
  }

  /// Whether the lattice knows of nothing near it.
  bool isAlone(Square square) const {
    const auto [above, below] = cubesOf(square);
    bool isBlank = true;
    (grown({below, above}, 1) & grown(lattice_.box, -1)).forEach([&](Coord cube) {
      isBlank &= lattice_.isBlank(cube);
    });
    return isBlank && grown(kBrickSamples, 2).contains(above);
  }

  const Lattice& lattice_;
  std::span<const Triangle> triangles_;
  std::set<Square> islands_;
  std::set<Square> missed_;  // Pierced, though all air and without points.
};

void moveInside(std::map<Coord, std::vector<Vec3>>& cubes, const Box& bounds) {
  // Places count from the centre of the first cell.
  const Vec3 low = toVec3(bounds.min) - 0.5 + kLeastWireRadius;
  const Vec3 high = toVec3(bounds.max) + 0.5 - kLeastWireRadius;
  for (auto& [cube, entries] : cubes) {
    for (Vec3& entry : entries) {
      for (int axis = 0; axis < 3; ++axis) {
        if (low[axis] > high[axis]) continue;
        const double inside =
            std::clamp(entry[axis], low[axis] - cube[axis], high[axis] - cube[axis]);
        entry[axis] = std::clamp(inside, -kMostStray, 1 + kMostStray);
      }
    }
  }
}

/// In each cube, a capsule runs from each place where a wire enters to the middle of them all.
class Tubes {
 public:
  void sample(const std::map<Coord, std::vector<Vec3>>& cubes, const Box& box, Lattice& lattice) {
    isUsed_.clear();
    spokes_.clear();
    for (const auto& [cube, entries] : cubes) {
      isUsed_.set(cube);
      numbers_[cube] = static_cast<std::uint32_t>(spokes_.size());
      const Vec3 sum = std::accumulate(entries.begin(), entries.end(), Vec3(0));
      spokes_.push_back({sum / static_cast<double>(entries.size()), entries});
    }
    const Field field = [this](const Vec3& point) { return valueAt(point); };
    sampler_.start(field, box, lattice);
    for (const auto& entry : cubes) {
      Box::cube(entry.first - Coord::all(1), 4).forEach([&](Coord at) { sampler_.visit(at); });
    }
    sampler_.finish();
    for (EdgePoint& point : lattice.points) point = point.asRound();
  }

 private:
  struct Spokes {
    Vec3 hub;
    std::span<const Vec3> ends;
  };

  FieldValue valueAt(const Vec3& point) const {
    constexpr double kReach = 1.5;
    const glm::ivec3 low(glm::floor(point - kReach));
    Vec3 nearest(kReach, 0, 0);
    Box::cube({low.x, low.y, low.z}, 4).forEach([&](Coord cube) {
      if (!isUsed_.test(cube)) return;
      const Spokes& spokes = spokes_[numbers_[cube]];
      const Vec3 local = point - toVec3(cube);
      for (const Vec3& end : spokes.ends) {
        const Vec3 offset =
            local - glm::mix(spokes.hub, end, nearestOnSegment(local, spokes.hub, end));
        if (glm::dot(offset, offset) < glm::dot(nearest, nearest)) nearest = offset;
      }
    });
    return {glm::length(nearest) - kLeastWireRadius, unitOrZero(nearest)};
  }

  Samples isUsed_;
  SampleNumbers numbers_;
  std::vector<Spokes> spokes_;
  FieldSampler sampler_;
};

}  // namespace

bool couldBeOnWire(const Triangle& triangle) {
  const double length =
      longestSide({toVec3(triangle[0]), toVec3(triangle[1]), toVec3(triangle[2])});
  return 2 * glm::length(areaVector(triangle)) <= length * std::max(1.5, length / 6);
}

const Lattice* withWires(const Lattice& lattice, std::span<const Triangle> triangles,
                         const std::optional<Box>& bounds) {
  std::map<Coord, std::vector<Vec3>> cubes = WireFinder(lattice, triangles).find();
  if (cubes.empty()) return nullptr;
  if (bounds) moveInside(cubes, *bounds);
  struct Scratch {
    Tubes tubes;
    Lattice alone;
    Lattice joined;
  };
  auto& [tubes, alone, joined] = threadScratch<Scratch>();
  throwIfCancelled();
  tubes.sample(cubes, lattice.box, alone);
  combine(kEither, lattice, alone, joined);
  return &joined;
}

}  // namespace voxpipe
