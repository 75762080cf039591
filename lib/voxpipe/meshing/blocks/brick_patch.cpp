#include <memory>

#include "voxpipe/meshing/common/patch.hpp"
#include "voxpipe/tree/brick_rows.hpp"

namespace voxpipe {
namespace {

/// One thread's memory for the vertices of a brick. Its lattice is small enough for an array, in
/// which neighbouring quads find their corners in cache.
class BrickVertices {
 public:
  Patch run(Coord key, std::span<const Quad> quads, std::span<const Quad> leftOut,
            const MeshPlan& plan) {
    corner_ = key << kBrickShift;
    vertices_.resize(std::max(vertices_.size(), 4 * quads.size() + 1));
    count_ = 0;
    Patch patch;
    patch.chunk.faces.resize(quads.size());
    for (std::size_t i = 0; i < quads.size(); ++i) {
      const std::array<int, 4> points = pointsOf(quads[i]);
      for (int corner = 0; corner < 4; ++corner) {
        patch.chunk.faces[i][corner] =
            plan.channels.empty() ? addPlain(points[corner]) : add(points[corner], quads[i].look);
      }
    }
    for (const Quad& quad : leftOut) {
      for (const int point : pointsOf(quad)) {
        if (const std::uint32_t number = find(point, quad.look); number != kNoVertex) {
          vertices_[number].isShared = true;
        }
      }
    }

    patch.chunk.positions.reserve(count_);
    for (std::uint32_t number = 0; number < count_; ++number) {
      const Vertex& vertex = vertices_[number];
      const Coord place{vertex.point % kSide, vertex.point / kSide % kSide,
                        vertex.point / (kSide * kSide)};
      patch.addVertex(toVec3(corner_ + place), vertex.look, plan);
      if (vertex.isShared || (place.x & 63) * (place.y & 63) * (place.z & 63) == 0) {
        patch.shared.emplace_back(number, VertexKey{corner_ + place, 0, vertex.look});
      }
      latest_[vertex.point] = 0;
    }
    return patch;
  }

 private:
  static constexpr int kSide = kBrickSide + 1;
  static constexpr std::array kStrides{1, kSide, kSide* kSide};

  struct Vertex {
    int point;
    std::uint32_t earlier;  // At the same point, with another look.
    Look look;
    bool isShared;
  };

  std::array<int, 4> pointsOf(const Quad& quad) const {
    const Coord cell = quad.cell - corner_;
    const int first = cell.x + kSide * (cell.y + kSide * cell.z) +
                      quad.direction % 2 * kStrides[quad.direction / 2];
    const int alongU = quad.width * kStrides[uAxisOf(quad.direction)];
    const int alongV = quad.height * kStrides[vAxisOf(quad.direction)];
    const int second = quad.isUvCounterClockwise() ? alongU : alongV;
    return {first, first + second, first + alongU + alongV, first + alongU + alongV - second};
  }

  std::uint32_t find(int point, const Look& look) const {
    std::uint32_t number = latest_[point] - 1;
    while (number != kNoVertex && vertices_[number].look != look) {
      number = vertices_[number].earlier;
    }
    return number;
  }

  std::uint32_t add(int point, const Look& look) {
    if (const std::uint32_t number = find(point, look); number != kNoVertex) return number;
    vertices_[count_] = {point, latest_[point] - 1, look, false};
    return (latest_[point] = ++count_) - 1;
  }

  /// As add where all look alike, without its branch.
  std::uint32_t addPlain(int point) {
    vertices_[count_] = {point, kNoVertex, {}, false};
    const std::uint32_t isNew = latest_[point] == 0 ? 1 : 0;
    count_ += isNew;
    return (latest_[point] |= count_ & (0 - isNew)) - 1;
  }

  Coord corner_;
  /// For each lattice point, 1 + the number of its latest vertex; all zero between bricks.
  std::array<std::uint32_t, std::size_t{kSide} * kSide * kSide> latest_{};
  std::vector<Vertex> vertices_;
  std::uint32_t count_ = 0;
};

}  // namespace

Patch makeBrickPatch(Coord key, std::span<const Quad> quads, std::span<const Quad> leftOut,
                     const MeshPlan& plan) {
  // Taken out while in use, so that an exception cannot leave it half cleared.
  thread_local std::unique_ptr<BrickVertices> idle;
  std::unique_ptr<BrickVertices> vertices =
      idle ? std::move(idle) : std::make_unique<BrickVertices>();
  Patch patch = vertices->run(key, quads, leftOut, plan);
  idle = std::move(vertices);
  return patch;
}

}  // namespace voxpipe
