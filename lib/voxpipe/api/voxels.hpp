#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "voxpipe/core/byte_stream.hpp"
#include "voxpipe/core/context.hpp"
#include "voxpipe/core/output_files.hpp"
#include "voxpipe/tree/stream.hpp"

// What the functions of api/ take and give. api.hpp has the rules that they share.

namespace voxpipe::api {

/// A voxel tree on its way from one function to the next.
///
/// It is read once, region by region, so a chain of functions can work on more voxels than fit in
/// memory. Passing it to a function uses it up. To use a result twice, `copy` or `collect` it.
/// A Tree converts back to Voxels as often as needed.
class Voxels {
 public:
  /// Messages about the tree start with `name`.
  Voxels(Tree tree, std::string name = "memory");
  Voxels(Stream stream, std::string name = "memory", std::optional<Box> box = {});

  /// The grid, channels and materials, which are known before any voxel is.
  const TreeInfo& info() const;
  const std::string& name() const { return name_; }
  /// The cells of the bounds that it was voxelized in, if it was given any. A dense format covers
  /// all of them. Only `coarsen` and `applyPalette` pass it on.
  const std::optional<Box>& box() const { return box_; }

  /// Does the work that is left, and holds the result in memory.
  Tree collect() &&;
  /// Does that too, and returns the same voxels a second time. The two share their memory.
  Voxels copy();
  /// The same voxels, each region of which is shown to `see` as it is read.
  Voxels tap(std::function<void(const PlacedRegion&)> see) &&;
  /// For the functions outside api/. The stream still runs in the context that it was made in.
  Stream stream() &&;

 private:
  Stream stream_;
  std::string name_;
  std::optional<Box> box_;
};

/// A file that is open for reading. A path converts to one, and "-" is standard input.
struct Input {
  /// Throws Error if the file cannot be opened.
  Input(const std::filesystem::path& path);
  Input(const std::string& path) : Input(std::filesystem::path(path)) {}
  Input(const char* path) : Input(std::filesystem::path(path)) {}
  Input(std::unique_ptr<ByteSource> bytes, std::filesystem::path assetFolder = {});

  std::unique_ptr<ByteSource> source;
  /// Where the search starts for the materials and textures that a mesh refers to.
  std::filesystem::path folder;
};

/// Where a result goes. A path converts to one, and "-" is standard output. The result appears
/// whole, with any companion files, or not at all.
struct Output {
  /// The function that is given this puts the result in place before it returns.
  Output(std::filesystem::path where) : path(std::move(where)) {}
  Output(const std::string& where) : path(where) {}
  Output(const char* where) : path(where) {}
  /// The result joins `set`, which the caller commits. Several results then appear together. After
  /// a failure, drop the set.
  Output(OutputFiles& set, std::filesystem::path where) : path(std::move(where)), files(&set) {}

  std::filesystem::path path;
  OutputFiles* files = nullptr;
};

/// The kinds of thing that are written, each in formats of its own. A model is a tree or a mesh.
enum class ResultKind { kTree, kMesh, kHulls, kDistances, kPicture, kText, kModel };

/// The names of the formats for this kind of result. The default comes first.
std::vector<std::string> formatsFor(ResultKind kind);

/// The format that a result is written in: `named` if that is not empty, else the one that the
/// path's extension names, else the default. Throws OptionError if the format does not suit the
/// result or the path, as a mesh does not suit "a.png".
std::string chooseFormat(ResultKind kind, const std::filesystem::path& path,
                         const std::string& named = {});

}  // namespace voxpipe::api
