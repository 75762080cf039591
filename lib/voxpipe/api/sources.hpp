#pragma once

#include "voxpipe/api/voxels.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"
#include "voxpipe/voxelize/shapes.hpp"

// Where voxels come from: files, meshes and shapes. api.hpp has the rules that all functions share.

namespace voxpipe::api {

/// A PNG, JPEG, TGA, BMP or WebP file that is read, but not yet decoded.
struct ImageFile {
  std::string name;
  std::string bytes;
};

ImageFile readImageFile(Input input, const Context& context = {});

inline constexpr int kMaxResolution = kCoordLimit / 2;

/// How a mesh or a cloud of points becomes voxels. See docs/voxelizing.md.
struct SourceOptions {
  VoxelizeOptions voxelize{};
  /// Takes the place of the colours of every face.
  std::optional<ImageFile> texture{};
  /// Whether the mesh has z as its up axis. It is then turned so that y is.
  bool isZUp = false;

  // These apply only to a mesh that is read from a file.

  /// Whether even a mesh with faces is taken for the cloud of its vertices.
  bool isCloud = false;
  /// If set, material files, textures and buffers are opened only inside this folder.
  std::optional<std::filesystem::path> assetRoot{};
  /// If set, is told of each other file that is read, and of each folder in which a missing file
  /// was looked for.
  std::function<void(const std::filesystem::path&)> onDependency{};
};

void validate(const SourceOptions& options);

/// A mesh or a cloud of points that is read, but not yet voxelized.
struct MeshSource {
  Mesh mesh;
  std::string name = "memory";
  /// The usual extension of the file's format, such as "stl"; or empty.
  std::string format{};
};

/// Reads as much of a mesh as the options need, and gives it their texture. It does not turn it.
MeshSource readMeshSource(Input mesh, const SourceOptions& options = {},
                          const Context& context = {});

/// Reads a mesh or a cloud of points, whose format is known by its content, and voxelizes it. The
/// file is read at once, and the voxels are lazy. Warns if there turn out to be none.
Voxels voxelize(Input mesh, const SourceOptions& options = {}, const Context& context = {});

/// The same for a mesh in memory. One without triangles is a cloud of points.
Voxels voxelize(Mesh mesh, const SourceOptions& options = {}, const Context& context = {});

/// How a voxel file is read.
struct TreeOpenOptions {
  /// If empty, the content decides.
  std::string format{};
  /// Whether palette slots, named parts and Minecraft's blocks are read as materials.
  bool materials = false;
  /// The colours of Minecraft's blocks, which come before the built-in ones.
  std::vector<BlockColor> blocks{};
  /// The format that the result will be written in, if that is known. A file in that same format is
  /// read with its materials, so that they survive.
  std::string resultFormat{};
  /// Whether the result is a plain copy. It then warns of the frames and the hidden or overlapping
  /// parts that it loses, which an edit would lose in any case.
  bool isCopy = false;
};

/// Reads a tree in any format of docs/voxel-formats.md. An .svt file is read lazily, so damage in
/// it may show only at its end. Other formats are read at once.
Voxels openTree(Input tree, const TreeOpenOptions& options = {}, const Context& context = {});

// Shapes have their lengths in world units. Each of these warns if it gives no voxels.

/// The cells whose centre is inside the solid, made lazily.
Voxels makeSolid(const Shape& shape, const ShapeOptions& options = {}, const Context& context = {});

struct SlabOptions {
  /// In cells, up to kMaxSlabDepth.
  int depth = 1;
  /// If set, every voxel has this colour and not that of its pixel.
  std::optional<Color> color{};
};

/// An upright slab that faces +z, with a voxel for each pixel of at least half alpha.
Voxels makeSlab(const ImageFile& picture, const SlabOptions& slab = {},
                const ShapeOptions& options = {}, const Context& context = {});

struct TerrainOptions {
  /// The width, the height of white, and the depth. Without it, each pixel gets one column of
  /// cells.
  std::optional<Vec3> size{};
  /// The height of white, where `size` is not set. By default a quarter of the longer side.
  std::optional<double> height{};
  /// Is stretched over the terrain.
  std::optional<ImageFile> texture{};
};

/// Columns that are as high as the picture is bright, made lazily. The picture's top row lies
/// toward -z, and `options.centre` is the middle of the floor.
Voxels makeTerrain(const ImageFile& heights, const TerrainOptions& terrain = {},
                   const ShapeOptions& options = {}, const Context& context = {});

/// The arguments of any of those three functions.
struct ShapeSource {
  struct Slab {
    ImageFile picture;
    SlabOptions options{};
  };
  struct HeightMap {
    ImageFile heights;
    TerrainOptions options{};
  };
  std::variant<Shape, Slab, HeightMap> form;
  ShapeOptions options{};
  /// What messages call it.
  std::string name = "shape";
};

Voxels makeShape(const ShapeSource& shape, const Context& context = {});

}  // namespace voxpipe::api
