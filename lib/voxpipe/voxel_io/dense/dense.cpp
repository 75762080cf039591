// The formats that hold every cell of the bounds: NumPy arrays, and an image for each layer.

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/geometry/image.hpp"
#include "voxpipe/tree/traverse.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe {
namespace {

namespace fs = std::filesystem;

constexpr double kMaxCells = 0x1p32;
constexpr double kMaxSlices = 1 << 14;

/// The layers of a tree's bounds across one axis, with transparent pixels for air.
class Layers {
 public:
  Layers(const Tree& tree, int across, int columnAxis, const TreeOutput& output)
      : tree_(tree),
        bounds_(denseBoundsOf(tree, output)),
        across_(across),
        columnAxis_(columnAxis),
        rowAxis_(3 - across - columnAxis) {
    const double area = static_cast<double>(bounds_.extent(columnAxis_)) *
                        static_cast<double>(bounds_.extent(rowAxis_));
    requireAtMost(area * static_cast<double>(bounds_.extent(across)), kMaxCells, "cells", output);
    requireAtMost(area, kMaxImagePixels, "cells in a layer", output);
  }

  const Box& bounds() const { return bounds_; }
  std::int64_t extent(int axis) const { return bounds_.extent(axis); }

  Image operator[](std::int64_t index) const {
    Box layer = bounds_;
    layer.min[across_] = layer.max[across_] =
        static_cast<std::int32_t>(bounds_.min[across_] + index);
    Image image(static_cast<int>(extent(columnAxis_)), static_cast<int>(extent(rowAxis_)),
                {0, 0, 0, 0});
    forEachColorIn(tree_, layer, [&](Coord cell, Color color) {
      const Coord place = cell - bounds_.min;
      image.at(place[columnAxis_], place[rowAxis_]) = opaque(color);
    });
    return image;
  }

 private:
  const Tree& tree_;
  Box bounds_;
  int across_;
  int columnAxis_;
  int rowAxis_;
};

/// A name with {} where the number goes.
std::string slicePattern(const TreeOutput& output) {
  const fs::path& path = output.path;
  if (path.filename().native().find("{}") != std::string::npos) return path;
  std::error_code error;
  if (!fs::is_directory(path, error) && !isOrdinaryOutput(path)) {
    throw Error(ErrorKind::kInvalidOption,
                "slices are many files, so they need -o FOLDER or -o 'NAME_{}.png'");
  }
  if (extensionOf(path) == "png") return path.parent_path() / (path.stem().native() + "_{}.png");
  output.files.createFolder(path);
  return path / "{}.png";
}

}  // namespace

std::string npyHeader(std::string_view type, const Box& cells, std::string_view last) {
  constexpr std::size_t kHeaderSize = 128;
  std::string header("\x93NUMPY\x01", 8);
  appendBinary(header, std::uint16_t{kHeaderSize - 10});
  header += fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': ({}, {}, {}{}), }}",
                        type, cells.extent(0), cells.extent(1), cells.extent(2), last);
  header.resize(kHeaderSize - 1, ' ');
  return header + '\n';
}

void writeNpy(const Tree& tree, const TreeOutput& output) {
  const Layers layers(tree, 0, 2, output);
  const bool hasColors = tree.info().channels.has(Channel::kColor);
  ByteSink& sink = output.files.create(output.path);
  sink.write(npyHeader(hasColors ? "|u1" : "|b1", layers.bounds(), hasColors ? ", 4" : ""));
  for (std::int64_t x = 0; x < layers.extent(0); ++x) {
    const Image layer = layers[x];
    std::string flags(hasColors ? 0 : layer.pixels.size(), 0);
    for (std::size_t i = 0; i < flags.size(); ++i) flags[i] = layer.pixels[i].a != 0 ? 1 : 0;
    sink.write(hasColors ? bytesOf(layer.pixels) : flags);
  }
}

void writeSlices(const Tree& tree, const TreeOutput& output) {
  constexpr std::int64_t kBatchSize = 16;
  const Layers layers(tree, 1, 0, output);
  const std::int64_t count = layers.extent(1);
  requireAtMost(static_cast<double>(count), kMaxSlices, "files", output);
  const std::string pattern = slicePattern(output);
  const auto nameOf = [&](std::int64_t layer) {
    return std::string(pattern).replace(pattern.rfind("{}"), 2,
                                        fmt::format("{:0{}}", layer, count > 10000 ? 5 : 4));
  };
  if (std::error_code error; fs::exists(nameOf(count), error)) {
    output.warn(nameOf(count) + std::string(kLeftOverSlices));
  }
  for (std::int64_t first = 0; first < count; first += kBatchSize) {
    std::vector<std::string> pngs(static_cast<std::size_t>(std::min(kBatchSize, count - first)));
    parallelFor(pngs.size(), [&](std::size_t i) {
      pngs[i] = encodePng(layers[first + static_cast<std::int64_t>(i)]);
    });
    for (std::int64_t i = 0; i < std::ssize(pngs); ++i) {
      output.files.add(nameOf(first + i), pngs[i]);
    }
  }
}

}  // namespace voxpipe
