#pragma once

#include "voxpipe/api/meshes.hpp"
#include "voxpipe/api/results.hpp"

// Jobs on any kind of input, as the programs run them. The grid, the channels and the axes follow
// from the job, by the rules of docs/operands.md.
//
//   const api::OperandOptions options{.needs = api::needsOf(api::ResultKind::kModel, "c.stl")};
//   std::vector<api::Operand> parts;
//   parts.push_back(api::openOperand("a.stl", options));
//   parts.push_back(api::openOperand("b.stl", options));
//   api::writeModel(api::csg(api::CsgOperation::kSubtract, std::move(parts), options), "c.stl");
//
// Each function here is the one of the same name that takes Voxels, with two differences. It first
// puts its operands on a grid. And unless its operand is a tree, lengths are in world units.

namespace voxpipe::api {

/// A tree; or a mesh or a shape that is not yet on a grid.
struct Operand {
  std::variant<Voxels, MeshSource, ShapeSource> content;

  bool isTree() const { return std::holds_alternative<Voxels>(content); }
  bool isMesh() const { return std::holds_alternative<MeshSource>(content); }
};

/// What a result asks of the operands that it is made from.
struct Needs {
  /// Without kSurface and kVertex, only blocks are wanted. Without kColor, no texture is read.
  ChannelSet channels{Channel::kColor, Channel::kSurface};

  enum class Axes {
    /// The result has y up, as GLB has.
    kUpright,
    /// It has no up axis of its own, and lies as its operands do.
    kAny,
    /// The same, and it is looked at as a slicer would show it.
    kSlicer,
  };
  Axes axes = Axes::kAny;
  bool isMesh = false;
};

/// For a result in the format that chooseFormat gives for these arguments.
Needs needsOf(ResultKind kind, const std::filesystem::path& path, const std::string& format = {});
/// For this mesh.
Needs needsOf(const MeshRequest& request, const std::filesystem::path& path);

/// The cells along the longest side of a result, unless the options or a tree give the grid.
inline constexpr int kExactResolution = 256;
inline constexpr int kBlockResolution = 128;

enum class Up { kY, kZ };

struct OperandOptions {
  Needs needs{};
  /// For the meshes; but its grid is that of all operands. `resolution` and `up` below take the
  /// place of its own.
  SourceOptions source{};
  /// For the voxel files.
  TreeOpenOptions tree{};
  /// If set, the longest side of the result's bounds gets this many cells.
  std::optional<int> resolution{};
  /// How the meshes lie; or the trees, in a job without a mesh.
  std::optional<Up> up{};
  /// With kZ, the result is turned so that what was y is z.
  Up outputUp = Up::kY;
};

/// Opens a voxel file as `openTree` does, or reads a mesh. The content says which of the two it is.
Operand openOperand(Input file, const OperandOptions& options = {}, const Context& context = {});

/// The operand's voxels, ready for any function that takes those.
Voxels toVoxels(Operand operand, const OperandOptions& options = {}, const Context& context = {});

/// The grid of a voxel file, or the one that a mesh would get as an operand. The file is read to
/// its end, so a damaged one is refused.
Grid readGrid(Input file, const Context& context = {});

/// What the program voxelize does. It reads only meshes, and gives blocks unless the source options
/// ask for the surface channel.
Voxels voxelizeFor(Input mesh, OperandOptions options, const Context& context = {});

/// What the program voxshape does. A solid that is to become a mesh is exact. Any other shape is
/// blocks, by default in cells of size 1, unless it asks for the surface channel itself.
Voxels makeShapeFor(ShapeSource shape, OperandOptions options, const Context& context = {});

/// Of a mesh or a solid, only the part that can bear on the result is voxelized.
Voxels csg(CsgOperation operation, std::vector<Operand> operands,
           const OperandOptions& operandOptions, const CsgOptions& options = {},
           const Context& context = {});

/// A mesh is moved before it is voxelized, which loses nothing.
Voxels transform(Operand operand, const OperandOptions& operandOptions, TransformOptions options,
                 const Context& context = {});

Voxels morph(MorphOperation operation, Operand operand, OperandOptions operandOptions,
             MorphOptions options = {}, const Context& context = {});

/// Unless the operand is a tree, the request is taken with `fitsTree` set.
MeshCounts writeMesh(Operand operand, const OperandOptions& operandOptions, const Output& output,
                     MeshRequest request = {}, const Context& context = {});
std::uint64_t countFaces(Operand operand, const OperandOptions& operandOptions,
                         MeshRequest request = {}, const Context& context = {});

void writeDistances(Operand operand, const OperandOptions& operandOptions, const Output& output,
                    DistanceOptions options = {}, const Context& context = {});

struct PictureRequest {
  /// Its `isSmooth`, its `isZUp` and the layer of its cut follow from the rest.
  RenderOptions render{};
  /// By default a tree is drawn as blocks, and any other operand smooth.
  std::optional<bool> isSmooth{};
  /// Where the cut is: a layer of cells, or with `inWorld` a coordinate. By default in the middle.
  std::optional<double> cutAt{};
  bool inWorld = false;
};

void writePicture(Operand operand, OperandOptions operandOptions, const Output& output,
                  const PictureRequest& request = {}, const Context& context = {});

/// A mesh is described as it is. It is voxelized only to measure a volume that its triangles leave
/// in doubt.
Description inspect(Operand operand, const OperandOptions& operandOptions,
                    const InspectOptions& options = {}, const Context& context = {});

}  // namespace voxpipe::api
