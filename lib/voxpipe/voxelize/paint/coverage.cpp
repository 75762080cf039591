#include "voxpipe/voxelize/paint/coverage.hpp"

#include <utility>

#include "voxpipe/geometry/convex_polygon.hpp"
#include "voxpipe/voxelize/paint/nearest_kernel.hpp"

namespace voxpipe {
namespace {

/// Samples for each texel that a part of a cell covers, and at most.
constexpr double kSamplesPerTexel = 4;
constexpr double kMostSamples = 4096;

/// Cuts a triangle as ConvexPolygon::inCell does, and keeps the cuts that the next cells share.
class Cutter {
 public:
  explicit Cutter(const TriangleFrame& frame)
      : whole_(frame.corner, frame.corner + frame.first, frame.corner + frame.second) {
    columnAt_.fill(-1);
  }

  ConvexPolygon partIn(Coord cell) {
    if (columnAt_[cell.x] < 0) slabs_[cell.x] = whole_.between(0, cell.x, cell.x + 1);
    if (std::exchange(columnAt_[cell.x], cell.y) != cell.y) {
      columns_[cell.x] = slabs_[cell.x].between(1, cell.y, cell.y + 1);
    }
    return columns_[cell.x].between(2, cell.z, cell.z + 1);
  }

 private:
  ConvexPolygon whole_;
  // For each x: the part there, and the part of that at one y.
  std::array<ConvexPolygon, kBrickSide> slabs_;
  std::array<ConvexPolygon, kBrickSide> columns_;
  std::array<int, kBrickSide> columnAt_;
};

}  // namespace

void addCoverage(const BrickTriangles& brick, std::uint32_t triangle,
                 std::span<const BrickCell> cells, const CellRanks& ranks,
                 std::span<ColorMean> means) {
  if (cells.empty()) return;
  const Model& model = brick.model;
  const TriangleFrame frame = frameOf(model.surfaceTriangle(triangle, brick.corner));
  if (!frame.hasArea) return;
  const TriangleColor color(model.mesh, triangle);
  const int leastAlpha = model.leastAlpha[model.mesh.materialOf(triangle)];
  const double wholeArea = glm::length(glm::cross(frame.first, frame.second));
  const double texelArea = color.texelArea();
  Cutter cutter(frame);
  for (const BrickCell cell : cells) {
    const ConvexPolygon part = cutter.partIn(coordOf(cell));
    const auto corners = part.corners();
    if (corners.size() < 3) continue;
    ColorMean& mean = means[ranks(cell)];
    std::array piece{frame.weightsOf(corners[0]), Vec2(0), frame.weightsOf(corners[1])};
    for (const Vec3& corner : corners.subspan(2)) {
      piece = {piece[0], piece[2], frame.weightsOf(corner)};
      const Vec2 a = piece[1] - piece[0];
      const Vec2 b = piece[2] - piece[0];
      const double share = std::abs(a.x * b.y - a.y * b.x);
      const double texels = share * texelArea;
      const int count =
          texels == 0 ? 1 : 4 + static_cast<int>(std::min(texels * kSamplesPerTexel, kMostSamples));
      const double weight = share * wholeArea / count;
      color.sample(piece, count, [&](Color sample) {
        if (sample.a >= leastAlpha) mean.add(sample, weight);
      });
    }
  }
}

}  // namespace voxpipe
