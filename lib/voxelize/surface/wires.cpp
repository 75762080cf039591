// A *square* is a face of a cube of samples, named as the edge that starts at its lowest corner and
// stands upright on it. The lattice has missed something where a triangle's side pierces a square
// that is all air and has no points.

#include "voxpipe/voxelize/surface/wires.hpp"

#include <map>
#include <set>

#include "voxpipe/geometry/nearest_point.hpp"
#include "voxpipe/surface/combine.hpp"
#include "voxpipe/surface/field.hpp"

namespace voxpipe {
namespace {

using Square = std::uint32_t;

/// A corner that pokes into at most this many blank cubes is no wire; the mesher restores its tip.
constexpr std::size_t kLongestTip = 3;
/// With this many of the 80 samples around it inside, a square is in a crevice and on no wire.
constexpr int kLeastBulk = 16;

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
          static_cast<double>(plane * kUnitsPerCell + kUnitsPerCell / 2 - from[axis]) /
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
      if (isAir(sample, axis)) missed_.insert(EdgePoint::edgeOf(sample, axis));
    });
    std::map<Coord, std::vector<Vec3>> cubes;
    for (const Square square : missed_) {
      if (!isOnWire(square)) continue;
      for (const Coord cube : cubesOf(square)) cubes[cube];
    }
    if (cubes.empty()) return cubes;

    std::map<Square, std::pair<Vec3, double>> sums;
    forEach([&](Coord sample, int axis, const Point& within) {
      if (!cubes.contains(sample) && !cubes.contains(sample - Coord::along(axis))) return;
      auto& [sum, count] =
          sums.try_emplace(EdgePoint::edgeOf(sample, axis), Vec3(0), 0).first->second;
      sum += toVec3(within);
      count += 1;
    });
    for (const auto& [square, sum] : sums) {
      for (const Coord cube : cubesOf(square)) {
        const auto found = cubes.find(cube);
        if (found == cubes.end()) continue;
        found->second.push_back(toVec3(EdgePoint::sampleOf(square) - cube) +
                                sum.first / sum.second);
      }
    }
    return cubes;
  }

 private:
  static std::array<Coord, 2> cubesOf(Square square) {
    const Coord sample = EdgePoint::sampleOf(square);
    return {sample, sample - Coord::along(static_cast<int>(square & 3))};
  }

  template <class Visit>
  void forEach(Visit&& visit) const {
    const Box squares{lattice_.box.min + Coord::all(1), lattice_.box.max - Coord::all(1)};
    for (const Triangle& triangle : triangles_) {
      for (int i = 0; i < 3; ++i)
        forEachPiercing(triangle[i], triangle[(i + 1) % 3], squares, visit);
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

  bool isOnWire(Square square) const {
    const auto [above, below] = cubesOf(square);
    if (!grown(kBrickSamples, 2).contains(above)) return false;
    if (!lattice_.isBlank(above) && !lattice_.isBlank(below)) {
      int bulk = 0;
      Box{below - Coord::all(1), above + Coord::all(2)}.forEach(
          [&](Coord sample) { bulk += lattice_.inside.test(sample) ? 1 : 0; });
      return bulk < kLeastBulk;
    }
    std::vector<Coord> blanks{lattice_.isBlank(above) ? above : below};
    int roots = 0;
    for (std::size_t i = 0; i < blanks.size(); ++i) {
      if (blanks.size() > kLongestTip) return true;
      const Coord cube = blanks[i];
      for (int direction = 0; direction < kDirectionCount; ++direction) {
        const Coord next = cube + stepOf(direction);
        if (!missed_.contains(EdgePoint::edgeOf(highest(cube, next), direction / 2))) continue;
        if (!lattice_.isBlank(next)) {
          ++roots;
        } else if (std::ranges::find(blanks, next) == blanks.end()) {
          blanks.push_back(next);
        }
      }
    }
    return roots != 1;
  }

  const Lattice& lattice_;
  std::span<const Triangle> triangles_;
  std::set<Square> missed_;
};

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

const Lattice& withWires(const Lattice& lattice, std::span<const Triangle> triangles) {
  const std::map<Coord, std::vector<Vec3>> cubes = WireFinder(lattice, triangles).find();
  if (cubes.empty()) return lattice;
  struct Scratch {
    Tubes tubes;
    Lattice alone;
    Lattice joined;
  };
  auto& [tubes, alone, joined] = threadScratch<Scratch>();
  tubes.sample(cubes, lattice.box, alone);
  combine(kEither, lattice, alone, joined);
  return joined;
}

}  // namespace voxpipe
