#pragma once

#include <set>

#include "voxpipe/api/edits.hpp"
#include "voxpipe/api/sources.hpp"
#include "voxpipe/render/render.hpp"
#include "voxpipe/tree/summary.hpp"

// From voxels to voxel files, distance fields, pictures and descriptions. meshes.hpp has the other
// results, and api.hpp the rules that all functions share.

namespace voxpipe::api {

/// How a voxel file is written. See docs/voxel-formats.md.
struct TreeFileOptions {
  /// One of formatsFor(ResultKind::kTree); or where a mesh is allowed, of kModel. If empty, the
  /// output's extension decides.
  std::string format{};
  /// If not empty, each colour becomes the nearest of these. readPalette reads them from a file.
  std::vector<Color> palette{};
  /// For Minecraft's formats: if not empty, only these blocks are used. See readBlockColors.
  std::vector<BlockColor> blocks{};
  /// Whether a colour that the palette, the blocks or .vox lack is mixed from two.
  bool dither = false;
  /// If set, only these cells are kept, and a dense format covers all of them. It takes the place
  /// of the tree's own box.
  std::optional<Box> box{};
};

/// How to open a tree from which this output will be made, so that it keeps all that it can.
TreeOpenOptions openOptionsFor(const std::filesystem::path& output, const TreeFileOptions& options);

/// Writes a voxel file, and warns of the channels that its format cannot hold. svt and txt are
/// written as the regions come; the other formats hold the whole tree.
void writeTree(Voxels tree, const Output& output, const TreeFileOptions& options = {},
               const Context& context = {});

/// Writes a voxel file or a mesh, whichever the format is. A mesh is the one that a MeshRequest
/// with `fitsTree` gives.
void writeModel(Voxels tree, const Output& output, const TreeFileOptions& options = {},
                const Context& context = {});

void validate(const CoarsenOptions& levels, const std::filesystem::path& pattern);

/// Writes the tree and each of its coarser levels, as writeModel does. Each has its number, from 0,
/// in place of the {} in the pattern's path. If `coarsest` is set, the last level is also written
/// there.
void writeLevels(Voxels tree, const Output& pattern, const CoarsenOptions& levels,
                 const std::optional<std::filesystem::path>& coarsest = {},
                 const TreeFileOptions& options = {}, const Context& context = {});

/// The most connected parts that are written to a file each.
inline constexpr std::size_t kMaxPartFiles = 1 << 14;

void validate(const SplitOptions& splitting, const std::filesystem::path& output);

/// Splits a tree as `split` does, and writes each piece as writeModel does, with its name in place
/// of the {} in the output's path. Names are changed so that any file system takes them. A path
/// without {} needs `splitting.largest`, and gets those parts as one tree.
void writePieces(Voxels tree, const Output& output, const SplitOptions& splitting = {},
                 const TreeFileOptions& options = {}, const Context& context = {});

inline constexpr int kMaxPad = 1024;
inline constexpr double kMaxBand = 1024;

struct DistanceOptions {
  /// For npy: how many cells around the bounds are covered too.
  std::optional<int> pad{};
  /// Distances are clamped to this many cells. By default 3 for vdb, and no limit for npy.
  std::optional<double> band{};
  /// One of formatsFor(ResultKind::kDistances). If empty, the output's extension decides.
  std::string format{};
  /// Whether `band` is in world units.
  bool inWorld = false;
};

void validate(const DistanceOptions& options, const std::filesystem::path& output);

/// Writes the signed distance from each cell's centre to the surface, in world units and negative
/// inside. npy is a dense array of floats, and vdb a narrow-band level set. Throws Error for an
/// empty tree. Holds the whole tree.
void writeDistances(Voxels tree, const Output& output, const DistanceOptions& options = {},
                    const Context& context = {});

/// A lit picture that the tree just fills. Warns if the tree is empty, or if the cut misses it.
/// Holds the whole tree.
Image makePicture(Voxels tree, const RenderOptions& options = {}, const Context& context = {});

/// Writes that picture as a PNG.
void writePicture(Voxels tree, const Output& output, const RenderOptions& options = {},
                  const Context& context = {});

struct InspectOptions {
  /// Whether to count the leaves of the tree as a binary octree.
  bool octree = false;
  /// Whether to find the size, the volume and the area.
  bool measure = false;
};

/// In world units. Those of a tree are of its surface if it has one, and else of its voxels.
struct Measures {
  /// Nothing for an empty tree.
  std::optional<WorldBox> bounds{};
  double volume = 0;
  double area = 0;
};

/// Corners at the same place count as one vertex.
struct MeshSummary {
  /// None for a cloud of points.
  std::uint64_t triangles = 0;
  std::uint64_t vertices = 0;
  WorldBox bounds{};
  /// The groups of triangles that share vertices.
  std::uint64_t parts = 0;
  /// The edges of an odd number of triangles, and those of more than two.
  std::uint64_t openEdges = 0;
  std::uint64_t nonManifoldEdges = 0;
  /// The names of those that faces have. A name may be empty.
  std::vector<std::string> materials{};
  /// The width and height of each image for colour, opacity or emission.
  std::vector<std::array<int, 2>> textures{};

  bool isClosed() const { return triangles > 0 && openEdges == 0; }
};

/// What voxinfo says of a tree or a mesh.
struct Description {
  TreeInfo info{};
  Summary summary{};
  std::optional<std::uint64_t> octreeLeaves{};
  /// Set for a mesh, of which the three members above say nothing.
  std::optional<MeshSummary> mesh{};
  std::optional<Measures> measures{};

  /// As docs/inspecting.md describes them. Later releases may add lines and keys.
  std::string toText() const;
  std::string toJson() const;
};

/// Reads a tree to its end, so it also checks a file for damage. Holds only a few regions,
/// unless it measures.
Description inspect(Voxels tree, const InspectOptions& options = {}, const Context& context = {});

/// Writes a rule for Make or Ninja, which says that `target` is made from `dependencies`. "" and
/// "-" among them are left out. Throws Error for a name that such a rule cannot hold.
void writeDepfile(const Output& output, const std::string& target,
                  const std::set<std::string>& dependencies);

}  // namespace voxpipe::api
