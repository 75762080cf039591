#pragma once

#include "voxpipe/api/voxels.hpp"
#include "voxpipe/meshing/meshing.hpp"

// From voxels to meshes and colliders, in world units. See docs/meshing.md and docs/game-assets.md.
// api.hpp has the rules that all functions share.

namespace voxpipe::api {

inline constexpr int kMaxHulls = 256;
inline constexpr int kMinHullVertices = 8;
inline constexpr int kMaxHullVertices = 255;
inline constexpr int kDefaultHullVertices = 32;

/// Whose importer is to know a collider by its name.
enum class Engine { kNone, kGodot, kUnreal };

struct HullOptions {
  /// The most hulls.
  int count = 16;
  /// The most vertices in one hull.
  std::optional<int> vertices{};
  /// Makes boxes along the grid's axes in place of hulls.
  bool boxes = false;
  Engine engine = Engine::kNone;
};

void validate(const HullOptions& options);

inline constexpr int kMinTriangles = 4;
inline constexpr int kMinTextureSize = 16;

/// The mesh that is wanted. What it leaves unset is chosen to suit the tree and the format.
struct MeshRequest {
  /// By default kGreedy; or with `triangles` or `error`, the smooth style that fits the tree.
  std::optional<MeshStyle> style{};
  /// By default a texture for blocks and for simplified meshes, where the file can have one; else
  /// vertex colours, where it can have those.
  std::optional<MeshColors> colors{};
  /// Makes a closed 2-manifold without T-junctions. Not for the styles of cubes.
  bool watertight = false;
  /// For kHybrid on a tree without vertices: rounds of relaxation, up to kMaxSmoothing.
  std::optional<int> smoothing{};
  /// Bakes a brightness for each direction into the colours.
  bool shade = false;

  /// For kSharp and kHybrid: simplifies the mesh to at most this many triangles. To get there it
  /// may close gaps, thicken sheets, and drop what is tiny or hidden. Under 12 cannot always be
  /// met.
  std::optional<int> triangles{};
  /// Or simplifies it as far as it stays within about this distance.
  std::optional<double> error{};
  /// For kSharp and kHybrid: gives smooth normals, except at edges that fold by more degrees.
  std::optional<double> crease{};
  /// In texels, up to kMaxAtlasSide: the side of the texture, or for blocks the largest side.
  std::optional<int> textureSize{};
  /// For kSharp and kHybrid: bakes the detail that simplifying loses into a second texture.
  bool normalMap = false;

  /// Gives each of the tree's materials its name and its own faces.
  bool materials = false;
  /// Adds colliders as further objects.
  std::optional<HullOptions> hulls{};
  /// Multiplies all coordinates.
  double scale = 1;
  /// Of the object, in the formats that have names.
  std::string name{};
  /// One of formatsFor(ResultKind::kMesh). If empty, the output's extension decides.
  std::string format{};

  /// With `triangles`: keeps every part and tunnel. If those need more triangles, the mesh gets
  /// more, with a warning.
  bool keepsTopology = false;
  /// Changes the defaults to those for a finished result. A tree with a surface is meshed sharp,
  /// and a sharp mesh loses the triangles that add next to nothing. An STL of blocks is watertight.
  bool fitsTree = false;
  /// Whether `error` is in world units, before `scale`.
  bool inWorld = false;
};

/// For a mesh that goes to this path; or without one, for a mesh that is only counted.
void validate(const MeshRequest& request, const std::optional<std::filesystem::path>& path);

/// The channels to voxelize with, so that the mesh comes out at its best.
ChannelSet channelsFor(const MeshRequest& request);

struct MeshCounts {
  std::uint64_t faces = 0;
  /// With each quad as two.
  std::uint64_t triangles = 0;
};

/// Writes a tree as a mesh. An OBJ file with a texture gets an MTL file and pictures beside it.
/// Warns if the mesh is empty. docs/conventions.md says which meshes hold the whole tree.
MeshCounts writeMesh(Voxels tree, const Output& output, const MeshRequest& request = {},
                     const Context& context = {});

/// Passes the same mesh to `sink` in place of a file; a MeshCollector gathers it into a Mesh. It is
/// the mesh that a GLB file would get, unless the request names another format.
MeshCounts makeMesh(Voxels tree, MeshSink& sink, const MeshRequest& request = {},
                    const Context& context = {});

/// The number of faces that writeMesh would send to standard output, at a scale of 1. It makes no
/// vertices where it can do without.
std::uint64_t countFaces(Voxels tree, const MeshRequest& request = {}, const Context& context = {});

struct HullRequest {
  HullOptions hulls{};
  /// Multiplies all coordinates.
  double scale = 1;
  /// What the names of the hulls start with.
  std::string name = "hull";
  /// One of formatsFor(ResultKind::kHulls). If empty, the output's extension decides.
  std::string format{};
};

/// Convex solids that together hold the whole model, the largest first. They enclose the tree's
/// surface if it has one, and else its voxels. Warns if the tree is empty. Holds the whole tree.
std::vector<MeshLayout::Collider> makeHulls(Voxels tree, const HullRequest& request = {},
                                            const Context& context = {});

/// Writes each of those as an object of its own, and returns how many there are.
std::size_t writeHulls(Voxels tree, const Output& output, const HullRequest& request = {},
                       const Context& context = {});

}  // namespace voxpipe::api
