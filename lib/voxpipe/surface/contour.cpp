// Cubical marching squares (Ho et al. 2005): each cube is spanned within itself, so that triangles
// of different cubes cannot cross.

#include "voxpipe/surface/contour.hpp"

#include <cmath>
#include <unordered_map>

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/buckets.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/surface/cube.hpp"
#include "voxpipe/surface/lattice.hpp"

namespace voxpipe {
namespace {

// A *tip* is a sharp corner that pokes through a face of its cube without meeting an edge.

/// The samples needed around a brick. Granting a tip reads the next cube, the cubes around that
/// one, and the squares beside their faces.
constexpr int kMargin = 4;
constexpr std::uint32_t kUnnumbered = UINT32_MAX;

/// Vertices stay this far apart, relative to their distance from the world's origin. It is eight
/// times a float's precision, so that rounding cannot join them; the factor was found by trial.
constexpr double kRoundingsApart = 8 * 0x1p-23;
/// In cells. With this spacing, the kMaxPointsOnEdge points of an edge still fit between its ends.
constexpr double kMostSpacing = 1.0 / 8;
/// In cells: how far a vertex may lie from the corner of its sample's cell, along an axis.
constexpr double kVertexReach = 2;

/// A normal is dropped if it points into the solid by more than this along its edge, as a cosine.
/// Rounding leaves a grazing normal slightly wrong, so the limit is not zero. Found by trial.
constexpr float kMostInwardNormal = 0.1F;
/// The quick test for a flat cube works in floats. It allows only this share of the tolerance, so
/// that the exact test in doubles decides every close case. Found by trial.
constexpr double kQuickToleranceShare = 0.99;
/// In cells: a tip must lie this near to the tangent plane of each point of its loop. Found by
/// trial.
constexpr double kMostTipError = 0.05;
/// Two normals belong to one smooth face if their cosine is above this, which is within about 18
/// degrees. Found by trial.
constexpr float kSameFaceCosine = 0.95F;
/// The key of a bend is its face's number times this, plus its ordinal on that face.
constexpr int kMostBendsOnFace = 16;

/// The edges that the surface crosses in a cube, in order around its only loop. The list is empty
/// if a face has two chords or the cube has two loops.
struct PlainLoop {
  std::array<std::uint8_t, 7> edges{};
  std::uint8_t count = 0;
};

constexpr PlainLoop plainLoopOf(unsigned corners) {
  std::array<int, 12> next{};
  int first = 0;
  int chords = 0;
  for (int direction = 0; direction < kDirectionCount; ++direction) {
    std::array<int, 2> ends{-1, -1};
    for (int k = 0; k < 4; ++k) {
      const bool leaves = isCornerSet(corners, faceCorner(direction, k));
      if (leaves == isCornerSet(corners, faceCorner(direction, k + 1))) continue;
      int& end = ends[leaves == (direction % 2 == 1) ? 1 : 0];
      if (end >= 0) return {};
      end = faceEdge(direction, k);
    }
    if (ends[0] < 0) continue;
    next[first = ends[0]] = ends[1];
    ++chords;
  }
  PlainLoop loop;
  for (int edge = first; chords > 0 && (loop.count == 0 || edge != first); edge = next[edge]) {
    loop.edges[loop.count++] = static_cast<std::uint8_t>(edge);
  }
  return loop.count == chords ? loop : PlainLoop{};
}

constexpr auto kPlainLoops = [] {
  std::array<PlainLoop, 256> loops;
  for (unsigned corners = 0; corners < loops.size(); ++corners) {
    loops[corners] = plainLoopOf(corners);
  }
  return loops;
}();

constexpr auto kEdgeStarts = [] {
  std::array<Coord, 12> starts;
  for (int edge = 0; edge < 12; ++edge) starts[edge] = startOfCubeEdge(edge);
  return starts;
}();

/// The least distance, in cells, between the vertices near a sample. Two bricks that share the
/// sample must agree on it, so it depends only on the place in the grid.
double spacingAt(Coord cell, const std::optional<Grid>& floatsOn) {
  if (!floatsOn) return kLeastSpacing;
  const Vec3 place = glm::abs(floatsOn->origin / floatsOn->size + toVec3(cell));
  const double spacing = (std::max({place.x, place.y, place.z}) + kVertexReach) * kRoundingsApart;
  return std::clamp(spacing, kLeastSpacing, kMostSpacing);
}

class Contourer {
 public:
  const Contour& run(const SurfaceAround& surface, Coord key, const ContourOptions& options) {
    VOXPIPE_ASSERT(options.tolerance >= 0);
    lattice_.load(surface, slotIndex(key), kMargin);
    contour_.vertices.clear();
    contour_.triangles.clear();
    bends_.clear();
    tolerance_ = options.tolerance;
    sides_ = options.sides.relativeTo(key << kBrickShift);
    // The spacing is worked out for each sample, unless it is kLeastSpacing all over the brick.
    spacing_ = [&](Coord sample) {
      return spacingAt((key << kBrickShift) + sample, options.floatsOn);
    };
    isSpacingLeast_ = true;
    for (int corner = 0; corner < 8; ++corner) {
      isSpacingLeast_ &= spacing_(cornerOffset(corner) * Samples::kSide -
                                  Coord::all(Samples::kMargin)) == kLeastSpacing;
    }
    placePoints();
    const auto cubesWith = [](const Samples& x, const Samples& y, const Samples& z, int j, int k) {
      const Samples::Row across = y.row(j, k) | y.row(j, k + 1) | z.row(j, k) | z.row(j + 1, k);
      return x.row(j, k) | x.row(j + 1, k) | x.row(j, k + 1) | x.row(j + 1, k + 1) | across |
             across >> 1;
    };
    Samples::forEach(
        kBrickSamples,
        [&](int y, int z) {
          return cubesWith(lattice_.crossed(0), lattice_.crossed(1), lattice_.crossed(2), y, z);
        },
        [&](Coord sample) {
          const unsigned corners = cornersAt(lattice_.inside, sample);
          if (cornersAt(crowded_, sample) != 0 || !addPlainCube(sample, kPlainLoops[corners])) {
            addCube(sample);
          }
        });
    return contour_;
  }

 private:
  struct Placed {
    glm::vec3 place;
    glm::vec3 normal;
    std::uint32_t number;
    bool isRound;
  };

  double spacingOf(Coord sample) const {
    return isSpacingLeast_ ? kLeastSpacing : spacing_(sample);
  }

  static unsigned cornersAt(const Samples& samples, Coord at) {
    unsigned corners = 0;
    for (int i = 0; i < 4; ++i) {
      const Samples::Row row = samples.row(at.y + (i & 1), at.z + (i >> 1));
      corners |= (static_cast<unsigned>(row >> (at.x + Samples::kMargin)) & 3) << 2 * i;
    }
    return corners;
  }

  /// Moves the points of each edge apart by the spacing, and drops any normal that faces the solid.
  void placePoints() {
    placed_.resize(lattice_.points.size());
    crowded_.clear();
    Placed* next = placed_.data();
    const auto edgeOf = [](EdgePoint point) { return point.edge(); };
    forEachRun(std::span(lattice_.points), edgeOf, [&](std::span<EdgePoint> run) {
      const Coord sample = run[0].sample();
      const int axis = run[0].axis();
      const int gap = static_cast<int>(std::ceil(spacingOf(sample) * kEdgeSteps));
      VOXPIPE_ASSERT(run.size() <= kMaxPointsOnEdge);
      // The points alternate between entering and leaving the solid.
      VOXPIPE_ASSERT((run.size() % 2 == 1) == (lattice_.inside.test(sample) !=
                                               lattice_.inside.test(sample + Coord::along(axis))));
      if (run.size() > 1) crowded_.set(sample);
      float forward = lattice_.inside.test(sample) ? 1 : -1;
      int step = 0;
      auto left = static_cast<int>(run.size());
      for (const EdgePoint point : run) {
        step = std::clamp(point.step(), step + gap, kEdgeSteps - gap * left--);
        *next = {glm::vec3(toVec3(sample)), point.normal(), kUnnumbered, point.isRound()};
        if (next->isRound) next->normal *= 2;
        next->place[axis] += static_cast<float>(step) / kEdgeSteps;
        if (next->normal[axis] * forward < -kMostInwardNormal) next->normal = glm::vec3(0);
        forward = -forward;
        ++next;
      }
    });
  }

  std::uint32_t addVertex(const glm::vec3& place, const glm::vec3& normal, Coord sample,
                          int variant, bool isShared) {
    contour_.vertices.push_back(
        {place, normal, sample, static_cast<std::uint16_t>(variant), isShared});
    return static_cast<std::uint32_t>(contour_.vertices.size() - 1);
  }

  std::uint32_t numberOfPoint(std::uint32_t index, int ordinal) {
    Placed& point = placed_[index];
    if (point.number != kUnnumbered) return point.number;
    const Coord sample = lattice_.points[index].sample();
    const int axis = lattice_.points[index].axis();
    const bool isOnSide = (sample[(axis + 1) % 3] & (kBrickSide - 1)) == 0 ||
                          (sample[(axis + 2) % 3] & (kBrickSide - 1)) == 0;
    return point.number =
               addVertex(point.place, point.normal, sample, axis + 3 * ordinal, isOnSide);
  }

  /// The quick way for the usual cube, which has one flat loop. Returns false if the cube may be of
  /// another kind, and so needs addCube.
  bool addPlainCube(Coord sample, const PlainLoop& loop) {
    if (loop.count == 0) return false;
    std::array<std::uint32_t, 7> points;
    for (int i = 0; i < loop.count; ++i) {
      points[i] = lattice_.firstAt(sample + kEdgeStarts[loop.edges[i]], loop.edges[i] / 4);
    }
    const auto limit = static_cast<float>(kQuickToleranceShare * tolerance_);
    for (int i = 1; i < loop.count; ++i) {
      const Placed& a = placed_[points[i]];
      for (int j = 0; j < i; ++j) {
        const Placed& b = placed_[points[j]];
        const bool isSide = j == i - 1 || i - j == loop.count - 1;
        if (bulgeBetween(a.place, a.normal, b.place, b.normal) >
            (isSide ? limit : static_cast<float>(kDiagonalTolerances) * limit)) {
          return false;
        }
      }
    }
    for (int i = 0; i < loop.count; ++i) points[i] = numberOfPoint(points[i], 0);
    for (int i = 2; i < loop.count; ++i) {
      contour_.triangles.push_back({points[0], points[i - 1], points[i]});
    }
    return true;
  }

  void trace(Coord sample, Cube& cube) const {
    cube.insideCorners = cornersAt(lattice_.inside, sample);
    cube.tolerance = tolerance_;
    cube.keepWithin(sides_.relativeTo(sample));
    for (int direction = 0; direction < kDirectionCount; ++direction) {
      cube.faceMargins[direction] = spacingOf(sample + faceCorner(direction, 0));
    }
    cube.margin = cube.faceMargins[0];
    cube.vertices.clear();
    for (int edge = 0; edge < 12; ++edge) {
      int ordinal = 0;
      for (const EdgePoint& point : lattice_.at(sample + kEdgeStarts[edge], edge / 4)) {
        const Placed& placed = placed_[&point - lattice_.points.data()];
        cube.vertices.push_back({Vec3(placed.place) - toVec3(sample), placed.normal,
                                 Cube::Vertex::kOnEdge, edge, ordinal++, 0, false, placed.isRound});
      }
      cube.firstOfEdge[edge + 1] = static_cast<int>(cube.vertices.size());
    }
    cube.trace(lattice_, sample);
  }

  /// Returns the cube's tip, if it has one and the cube that the tip lies in is empty.
  std::optional<Vec3> wantedTip(Coord sample, const Cube& cube) const {
    if (cube.loopEnds.size() != 1 ||
        std::ranges::count(cube.vertices, true, &Cube::Vertex::isCrease) < 2) {
      return std::nullopt;
    }
    const Vec3 corner = cornerOf(cube, cube.outline);
    const FlatSides sides = sides_.relativeTo(sample);
    if (glm::distance(corner, glm::clamp(corner, sides.low, sides.high)) > kMostTipError) {
      return std::nullopt;
    }
    const Vec3 step = glm::floor(corner);
    if (glm::dot(step, step) != 1 || !lattice_.isBlank(sample + cubeOf(corner))) {
      return std::nullopt;
    }
    for (const Cube::Vertex& vertex : cube.vertices) {
      if (std::abs(glm::dot(vertex.normal, corner - vertex.place)) > kMostTipError) {
        return std::nullopt;
      }
    }
    return glm::clamp(corner, step + cube.margin, step + 1.0 - cube.margin);
  }

  static Coord cubeOf(const Vec3& place) {
    const glm::ivec3 step(glm::floor(place));
    return {step.x, step.y, step.z};
  }

  /// Extends a corner into an empty cube only if no neighbour claims that cube.
  std::optional<Vec3> grantedTip(Coord sample) {
    const std::optional<Vec3> tip = wantedTip(sample, cube_);
    if (!tip) return tip;
    VOXPIPE_ASSERT(lattice_.isBlank(sample + cubeOf(*tip)));
    const Coord blank = sample + cubeOf(*tip);
    for (int direction = 0; direction < kDirectionCount; ++direction) {
      const Coord other = blank + stepOf(direction);
      if (other == sample) continue;
      trace(other, rival_);
      const std::optional<Vec3> wanted = wantedTip(other, rival_);
      if (wanted && other + cubeOf(*wanted) == blank) return std::nullopt;
    }
    return tip;
  }

  std::uint32_t numberOf(Coord sample, const Cube::Vertex& vertex) {
    if (vertex.kind == Cube::Vertex::kOnEdge) {
      const std::uint32_t first =
          lattice_.firstAt(sample + kEdgeStarts[vertex.where], vertex.where / 4);
      VOXPIPE_ASSERT(lattice_.points[first + vertex.ordinal].edge() ==
                     lattice_.points[first].edge());
      return numberOfPoint(first + vertex.ordinal, vertex.ordinal);
    }
    const glm::vec3 place(toVec3(sample) + vertex.place);
    if (vertex.kind == Cube::Vertex::kWithin) return addVertex(place, {}, sample, 0, false);
    const int axis = vertex.where / 2;
    const Coord face = sample + faceCorner(vertex.where, 0);
    VOXPIPE_ASSERT(vertex.ordinal >= 0 && vertex.ordinal < kMostBendsOnFace);
    const auto [entry, isNew] =
        bends_.try_emplace(kMostBendsOnFace * EdgePoint::edgeOf(face, axis) + vertex.ordinal);
    if (isNew) {
      entry->second = addVertex(place, {}, face, axis + 3 * (kMaxPointsOnEdge + vertex.ordinal),
                                (face[axis] & (kBrickSide - 1)) == 0);
    }
    return entry->second;
  }

  void addCube(Coord sample) {
    throwIfCancelled();
    trace(sample, cube_);
    fillCube(cube_, grantedTip(sample));
    numbers_.clear();
    for (const Cube::Vertex& vertex : cube_.vertices) numbers_.push_back(numberOf(sample, vertex));
    for (const auto& [a, b, c] : cube_.triangles) {
      VOXPIPE_ASSERT(numbers_[a] != numbers_[b] && numbers_[b] != numbers_[c] &&
                     numbers_[c] != numbers_[a]);
      contour_.triangles.push_back({numbers_[a], numbers_[b], numbers_[c]});
    }
  }

  Lattice lattice_;
  double tolerance_ = 0;
  FlatSides sides_;
  std::function<double(Coord sample)> spacing_;
  bool isSpacingLeast_ = true;
  std::vector<Placed> placed_;  // For each point of the lattice.
  Samples crowded_;             // The samples with several points on an edge.
  Cube cube_;
  Cube rival_;
  std::vector<std::uint32_t> numbers_;
  std::unordered_map<std::uint32_t, std::uint32_t> bends_;
  Contour contour_;
};

}  // namespace

std::uint32_t Contour::normalOf(const Corners& corners) const {
  const auto at = [&](int i) -> const Contour::Vertex& { return vertices[corners[i]]; };
  const glm::vec3 own = glm::cross(at(1).place - at(0).place, at(2).place - at(0).place);
  glm::vec3 best(0);
  for (int i = 0; i < 3; ++i) {
    if (glm::dot(at(i).normal, own) > glm::dot(best, own)) best = at(i).normal;
  }
  glm::vec3 sum(0);
  for (int i = 0; i < 3; ++i) {
    if (glm::dot(at(i).normal, best) > kSameFaceCosine) sum += at(i).normal;
  }
  return packNormal(best == glm::vec3(0) ? own : sum);
}

std::vector<glm::vec3> Contour::cornerNormals() const {
  // About 40 degrees.
  constexpr float kCreaseCosine = 0.77F;
  std::vector<glm::vec3> normals;
  normals.reserve(3 * triangles.size());
  for (const Corners& corners : triangles) {
    const glm::vec3 side = unpackNormal(normalOf(corners));
    for (const std::uint32_t corner : corners) {
      const glm::vec3& own = vertices[corner].normal;
      const glm::vec3 chosen = glm::dot(own, side) > kCreaseCosine ? own : side;
      normals.push_back(chosen != glm::vec3(0) ? glm::normalize(chosen) : glm::vec3(0, 1, 0));
    }
  }
  return normals;
}

const Contour& contourBrick(const SurfaceAround& surface, Coord key,
                            const ContourOptions& options) {
  return threadScratch<Contourer>().run(surface, key, options);
}

}  // namespace voxpipe
