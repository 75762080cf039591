#pragma once

#include "voxpipe/meshing/meshing.hpp"
#include "voxpipe/surface/flat_sides.hpp"
#include "voxpipe/tree/neighbourhood.hpp"

namespace voxpipe {

/// In cells, for MeshOptions::separateTouching.
inline constexpr double kSeparation = 1.0 / 256;

/// In cells: by default, a bend or a corner of a sharp mesh gets a vertex only if it strays farther
/// than this from a flat triangle.
inline constexpr double kSharpTolerance = 0.06;

/// The options as they apply to one tree. The meshers only read it.
struct MeshPlan {
  /// Throws Error for options that conflict.
  MeshPlan(const MeshOptions& chosen, const TreeInfo& info, double tolerance = kSharpTolerance);

  bool isOctree() const {
    return options.style == MeshStyle::kOctreeFaces || options.style == MeshStyle::kOctreeCubes;
  }
  bool isHybrid() const { return options.style == MeshStyle::kHybrid; }
  bool isSharp() const { return options.style == MeshStyle::kSharp; }
  bool isBlocks() const { return !isHybrid() && !isSharp(); }
  bool hasMaterials() const { return !materials.empty(); }
  /// Whether quads need more than their own brick's neighbourhood to become faces.
  bool needsWholeTree() const {
    return isBlocks() && (isOctree() || hasAtlas || options.watertight || hasMaterials());
  }

  MeshLayout layout() const;

  const MeshOptions options;
  Grid grid;
  double sharpTolerance;
  /// Known only to a driver that holds the whole tree.
  FlatSides flatSides;
  /// What the vertices carry, and what faces must agree in to merge.
  ChannelSet channels;
  bool hasAtlas;
  bool hasCornerNormals = false;
  bool mendsSeams = false;
  /// One for each distinct set of properties, if the faces are told apart by them; and for each of
  /// the tree's materials, its place among those.
  std::vector<MeshLayout::NamedMaterial> materials;
  std::vector<std::uint32_t> materialOf;
};

}  // namespace voxpipe
