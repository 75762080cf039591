#pragma once

#include "voxpipe/core/error.hpp"
#include "voxpipe/meshing/meshing.hpp"

namespace voxpipe {

inline constexpr double kDefaultCrease = 40;
inline constexpr double kDefaultCreaseWithMap = 60;
inline constexpr int kLeastTextureSize = 16;

/// What is done to a sharp or hybrid mesh as a whole.
struct RefitOptions {
  std::optional<int> triangles;
  /// In cells.
  std::optional<double> error;
  /// In degrees. Without it, the mesh gets no normals of its own.
  std::optional<double> crease;
  std::optional<int> textureSize;
  bool hasNormalMap = false;
  /// Whether the file will round positions to floats.
  bool isInFloats = false;

  bool simplifies() const { return triangles || error; }
};

/// As meshTree, for kSharp and kHybrid, which here may have a texture. Holds the whole tree.
std::uint64_t refitTree(Tree tree, const MeshOptions& options, const RefitOptions& refit,
                        MeshSink& sink, const Warn& warn);

}  // namespace voxpipe
