#pragma once

#include <optional>
#include <span>

#include "voxpipe/refit/common/triangle_mesh.hpp"
#include "voxpipe/refit/simplify/quadric.hpp"
#include "voxpipe/refit/simplify/witnesses.hpp"

namespace voxpipe::refit {

/// A part of a closed mesh.
struct Piece : TriangleMesh {
  /// A vertex that other pieces may have too; they give it the same name.
  struct Joint {
    std::uint32_t vertex;
    std::pair<Coord, std::uint32_t> name;
  };

  std::vector<Joint> joints;
  /// For each vertex, the planes of all the triangles that it stands for. Empty until it is edited.
  std::vector<Quadric> quadrics;
  std::optional<Witnesses> witnesses;
  /// Whether it may cross itself to begin with.
  bool mayCross = false;
};

/// Adds the planes of its triangles; and upright ones, which hold the rims of sheets and the
/// borders of materials in place.
void addQuadrics(Piece& piece, std::span<const std::uint32_t> twins, double weight = 1);

/// Joins them where their joints agree.
Piece merge(std::span<Piece> pieces);

}  // namespace voxpipe::refit
