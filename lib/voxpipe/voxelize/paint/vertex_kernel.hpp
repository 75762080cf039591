#pragma once

#include "voxpipe/voxelize/paint/nearest_kernel.hpp"

namespace voxpipe {

/// A little over half the diagonal of a cell.
inline constexpr double kCellRadius = 0.87;

/// For each cell of a list, what findCellVertex gives where that is plainly a point of the face.
struct FaceVertices {
  static constexpr std::uint64_t kUnsure = ~std::uint64_t{0};

  std::vector<std::uint64_t> words;  // As Value::kVertexWord, or kUnsure.
  std::vector<double> squaredDistances;
};

/// `points` are from nearestKernel for the same frame and cells.
void faceVerticesKernel(const TriangleFrame& frame, bool hasSharpParts,
                        std::span<const BrickCell> cells, const NearestPoints& points,
                        FaceVertices& vertices);

}  // namespace voxpipe
