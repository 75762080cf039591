#pragma once

#include "voxpipe/api/detail/job.hpp"
#include "voxpipe/api/meshes.hpp"
#include "voxpipe/core/file_formats.hpp"
#include "voxpipe/meshing/common/plan.hpp"

// A MeshRequest says what the user wants, and leaves much unset. planExport settles all of it,
// once, for one tree and one format. The code below only reads the plan.

namespace voxpipe::api {

/// What is done to a sharp or hybrid mesh as a whole, after the meshers have made it.
struct RefitPlan {
  /// If neither limit is set, simplifying drops only what cannot be seen.
  bool simplifies = false;
  std::optional<int> triangles{};
  /// In cells.
  std::optional<double> error{};
  /// Whether every part and tunnel stays, even if that takes more than `triangles`.
  bool keepsTopology = false;
  /// Whether a cavity counts though it cannot be seen, as it does in a print.
  bool keepsCavities = false;
  /// Whether the file rounds positions to floats. The simplifier then rounds them first, so that
  /// it judges the mesh that the file will hold.
  bool isInFloats = false;
  /// Whether the full mesh may cross itself to begin with.
  bool mayCross = false;

  /// In degrees: edges that fold by more are hard. Without it, the mesh gets no normals.
  std::optional<double> crease{};
  /// The same for the full mesh, whose normals are baked.
  double detailCrease = 0;
  /// Whether a vertex is split where its corners differ, for a format that cannot list corners.
  bool splitsCorners = false;

  /// Whether the colours go into a texture. `layout` says whether they go to the vertices.
  bool hasTexture = false;
  /// By default it follows the area of the mesh.
  std::optional<int> textureSize{};
  bool hasNormalMap = false;
  bool shade = false;

  /// That of the result, before its textures and normals are added.
  MeshLayout layout{};
};

struct ExportPlan {
  /// What the meshers make. If there is a refit, that is bare triangles.
  const MeshPlan mesher;
  const std::optional<RefitPlan> refit;
  /// Of the object, in UTF-8; may be empty.
  const std::string name;
  const std::optional<HullOptions> hulls;
};

/// Where a mesh goes, as far as that bears on what it can be.
struct MeshTarget {
  const FileFormat& format;
  /// Whether there is room for a texture: in the file, or in other files beside it.
  bool canHoldTexture;
};

/// Throws OptionError unless the request suits itself and the target.
void validate(const MeshRequest& request, const MeshTarget& target);

/// What the plan needs to know of the tree.
struct TreeFacts {
  TreeInfo info;
  /// What warnings call it.
  std::string name;
  /// Takes a pass over the whole tree, and holds it, so it is asked only where it must be.
  std::function<bool()> hasOneColor;
};

/// The request must be valid for the target, and have its lengths in cells. Warns of what in it has
/// no effect on this tree.
ExportPlan planExport(const MeshRequest& given, const MeshTarget& target, const TreeFacts& tree,
                      const Job& job);

}  // namespace voxpipe::api
