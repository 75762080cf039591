#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/output_files.hpp"
#include "voxpipe/tree/stream.hpp"

namespace voxpipe {

/// The names of the formats that can be written, as docs/voxel-formats.md lists them.
std::vector<std::string> writableTreeFormats();
/// Of those, the ones that can be read too.
std::vector<std::string> readableTreeFormats();

/// The format that a path's extension names, else "svt".
std::string treeFormatOf(const std::filesystem::path& path);

/// A kind of Minecraft block, such as "minecraft:stone", and the colour that it stands for.
struct BlockColor {
  Color color;
  std::string name;
};

/// Reads lines of "rrggbb name".
std::vector<BlockColor> readBlockColors(ByteSource& source);

struct TreeReadOptions {
  /// If empty, the content decides.
  std::string format;
  Warn warn = ignoreWarning;
  /// Whether the palette slots, materials and named parts of vox and qb become materials.
  bool materials = false;
  /// For Minecraft's formats, ahead of the built-in ones.
  std::vector<BlockColor> blocks{};
};

/// An .svt file is read as the stream is; any other format at once.
Stream readTree(std::unique_ptr<ByteSource> source, const TreeReadOptions& options = {});

/// Where a tree goes. Companion files are put beside `path`, in the same set.
struct TreeOutput {
  OutputFiles& files;
  std::filesystem::path path;
  /// If empty, treeFormatOf(path).
  std::string format{};
  /// If not empty, each colour becomes the nearest of these.
  std::vector<Color> palette{};
  /// Told of what the format cannot hold.
  Warn warn = ignoreWarning;
  /// If set, the voxels outside it are left out, and the dense formats cover all of it.
  std::optional<Box> box{};
  /// For Minecraft's formats: if not empty, only these are used.
  std::vector<BlockColor> blocks{};
  /// Whether a colour that a palette or the blocks lack is mixed from two, in a fixed pattern.
  bool dither = false;
};

/// Takes regions in stream order. svt and txt write as they go; the others hold the tree.
class TreeWriter {
 public:
  virtual ~TreeWriter() = default;
  virtual void add(const PlacedRegion& placed) = 0;
  virtual void finish() = 0;
};

std::unique_ptr<TreeWriter> makeTreeWriter(const TreeInfo& info, const TreeOutput& output);

/// The caller commits the files.
void writeTree(const Stream& tree, const TreeOutput& output);

/// Reads a palette: the pixels of an image, a GIMP .gpl file, or lines of rrggbb.
std::vector<Color> readPalette(ByteSource& source);

/// Whole trees, by path; "-" is standard input or output.
Tree loadTree(const std::filesystem::path& path, const Warn& warn = ignoreWarning);
void saveTree(const Tree& tree, const std::filesystem::path& path,
              const Warn& warn = ignoreWarning);

}  // namespace voxpipe
