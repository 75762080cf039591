#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "voxpipe/geometry/mesh_sink.hpp"
#include "voxpipe/tree/stream.hpp"

namespace voxpipe {

enum class MeshStyle {
  kGreedy,       // Visible faces, merged into rectangles.
  kFaces,        // A quad for each visible face.
  kCubes,        // Six quads for each voxel.
  kOctreeFaces,  // A quad where a solid octree leaf meets one of air.
  kOctreeCubes,  // Six quads for each solid octree leaf.
  kHybrid,       // Triangles between the vertices of the visible voxels.
  kSharp,        // The surface channel, or without it a smooth estimate; closed and manifold.
};

enum class MeshColors { kNone, kVertex, kTexture };

inline constexpr int kMaxSmoothing = 28;
inline constexpr int kMaxAtlasSide = 8192;

struct MeshOptions {
  MeshStyle style = MeshStyle::kGreedy;
  /// A texture is for the block styles, and takes the place of stored UVs.
  MeshColors colors = MeshColors::kVertex;
  /// Whether the tree's normals and UVs reach the mesh.
  bool attributes = true;
  /// Bakes a brightness for each direction into the colours.
  bool shade = false;

  /// A closed 2-manifold by vertex index, without T-junctions. Not for the styles of cubes.
  bool watertight = false;
  /// With `watertight`, for formats without indices: where parts touch only at an edge or a corner,
  /// draws them 1/256 of a cell apart.
  bool separateTouching = false;

  /// For kHybrid on a tree without vertices: rounds of relaxation, up to kMaxSmoothing.
  int smoothing = 0;
  /// In texels, from 4 to kMaxAtlasSide.
  int atlasSide = kMaxAtlasSide;
  /// Whether faces are told apart by the properties of their materials, if the tree has any.
  bool materials = false;
  /// With `materials`: whether they are told apart by name too.
  bool namesMaterials = false;

  /// For kSharp: whether it gets the surface's own normals, where the tree has no others.
  bool surfaceNormals = false;
  /// What becomes of attributes that differ between the corners at one vertex: those normals, and
  /// the tree's UVs at a seam. By default a vertex has just one of each.
  enum class Corners { kShared, kListed, kSplit } corners = Corners::kShared;
  /// Allows smaller chunks, which are quicker. They change the order of the lines of an OBJ file.
  bool smallChunks = false;
};

/// Meshes the tree into `sink` and returns the number of faces. Textures, `watertight`, cubes and
/// the octree styles hold the whole tree; all else holds a window. Throws Error for options that
/// conflict.
std::uint64_t meshTree(Stream tree, const MeshOptions& options, MeshSink& sink);

/// The number of faces that meshTree makes, without making their vertices where it can.
std::uint64_t countFaces(Stream tree, const MeshOptions& options);

/// Keeps a mesh for each brick of a tree that is being edited, as a renderer would.
class IncrementalMesher {
 public:
  /// For kGreedy (which then merges within bricks), kFaces, kCubes and kHybrid, without textures
  /// and `watertight`. Throws Error for the rest.
  explicit IncrementalMesher(const MeshOptions& options = {});

  /// Brings the meshes up to date, and returns the keys of the bricks that were meshed again: those
  /// whose node is another than in the last tree, and their neighbours.
  std::vector<Coord> update(const Tree& tree);

  /// By brick key. Each chunk stands alone; bricks without faces have none.
  const std::map<Coord, MeshChunk>& meshes() const { return meshes_; }

 private:
  MeshOptions options_;
  Tree snapshot_;
  std::map<Coord, MeshChunk> meshes_;
};

/// The 27 cells around a voxel: bit 13 + x + 3 y + 9 z for each offset from -1 to 1.
using CellsAround = std::uint32_t;

/// How a voxel's vertex is joined to its neighbours' in the hybrid mesh.
struct OneRing {
  enum Kind {
    kHidden,      // All six faces are covered: it has no vertex in the mesh.
    kRegular,     // Its neighbours form one loop of three or more.
    kDegenerate,  // It is on a thin or pinched part, and becomes one vertex for each open face.
  };
  Kind kind = kHidden;
  /// Offsets of the voxels that it shares an edge with; if regular, counter-clockwise from outside.
  std::vector<Coord> neighbours;
};

/// The centre's own bit is taken as set.
OneRing oneRing(CellsAround cells);

/// The unit normal at a regular vertex, and zero at any other. `vertexAt(offset)` gives the vertex
/// of the voxel at that offset, from its own centre; without it, all are centred.
Vec3 vertexNormal(const OneRing& ring, const std::function<Vec3(Coord offset)>& vertexAt = {});

}  // namespace voxpipe
