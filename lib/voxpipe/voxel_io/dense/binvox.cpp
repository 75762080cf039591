#include <cmath>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/tree/accessor.hpp"
#include "voxpipe/tree/traverse.hpp"
#include "voxpipe/tree/tree_builder.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe {
namespace {

/// Empty space alone takes 539 MB at this side.
constexpr double kMaxWrittenSide = 4096;
constexpr double kMaxReadSide = 1 << 20;
constexpr std::uint64_t kLongestRun = 255;

struct BinvoxHeader {
  Vec3 dimensions{0};  // The extents of x, z and y.
  Vec3 corner{0};
  std::optional<double> scale;
};

BinvoxHeader readBinvoxHeader(BinaryReader& file, std::string_view bytes) {
  BinvoxHeader header;
  for (;;) {
    const std::size_t end = bytes.find('\n', file.offset());
    if (end == std::string::npos) file.fail("truncated: the header has no data line");
    const BinaryReader start = file;
    std::string_view words = file.take(end + 1 - file.offset());
    const std::string_view keyword = takeWord(words);
    const auto number = [&] {
      const std::optional<double> parsed = parseLocalNumber(takeWord(words));
      if (!parsed) start.fail(fmt::format("{} lacks a number", keyword));
      return *parsed;
    };
    if (keyword == "data") return header;
    if (keyword == "scale") header.scale = number();
    for (int i = 0; i < 3; ++i) {
      if (keyword == "dim") header.dimensions[i] = number();
      if (keyword == "translate") header.corner[i] = number();
    }
  }
}

class RunWriter {
 public:
  explicit RunWriter(ByteSink& sink) : sink_(sink) {}

  void add(bool isSolid, std::uint64_t count) {
    if (count > 0 && isSolid != isSolid_) {
      finish();
      isSolid_ = isSolid;
    }
    for (count_ += count; count_ > kLongestRun; count_ -= kLongestRun) put(kLongestRun);
  }

  void finish() {
    if (count_ > 0) put(std::exchange(count_, 0));
  }

 private:
  void put(std::uint64_t count) {
    sink_.write(bytesOf(std::array{static_cast<char>(isSolid_), static_cast<char>(count)}));
  }

  ByteSink& sink_;
  bool isSolid_ = false;
  std::uint64_t count_ = 0;
};

bool hasColors(const Tree& tree) {
  bool found = false;
  for (const auto& entry : tree.regions()) {
    forEachValue(*entry.second,
                 [&](const Value& value, std::uint64_t) { found |= value.color() != Color{}; });
  }
  return found;
}

}  // namespace

Tree readBinvox(ByteSource& source, const TreeReadOptions& /*options*/) {
  const std::string bytes = source.readAll();
  BinaryReader file(bytes, source.name());
  if (!bytes.starts_with("#binvox")) file.fail("not a binvox file");
  const auto [dimensions, corner, scale] = readBinvoxHeader(file, bytes);
  const double longest = std::max({dimensions.x, dimensions.y, dimensions.z});
  if (std::min({dimensions.x, dimensions.y, dimensions.z}) < 1 || longest > kMaxReadSide ||
      dimensions != glm::floor(dimensions)) {
    file.fail(
        fmt::format("dim must be three whole numbers from 1 to the limit of {}", kMaxReadSide));
  }
  Grid grid{scale.value_or(longest) / longest, corner};
  if (!grid.isValid()) file.fail("the scale must be above zero");
  // A corner that is whole cells from zero goes into the cells, as it came from them.
  const std::optional<Coord> whole = cellOffset(grid, {grid.size, Vec3(0)});
  const bool isNearZero =
      whole && Box::cube(Coord::all(-kCoordLimit / 2), kCoordLimit).contains(*whole);
  const Coord first = isNearZero ? *whole : Coord{};
  if (isNearZero) grid.origin = Vec3(0);

  const auto sizeZ = static_cast<std::uint64_t>(dimensions[1]);
  const auto sizeY = static_cast<std::uint64_t>(dimensions[2]);
  const std::uint64_t total = static_cast<std::uint64_t>(dimensions[0]) * sizeZ * sizeY;
  if (total > file.remaining() / 2 * kLongestRun) {
    file.fail(fmt::format("truncated: {} bytes cannot hold {} cells", file.remaining(), total));
  }
  TreeBuilder builder({grid, {}});
  for (std::uint64_t next = 0; next < total;) {
    throwIfCancelled();
    const auto [value, count] = file.read<std::array<std::uint8_t, 2>>();
    if (count > total - next) {
      file.fail(fmt::format("the runs add up to more than {} cells", total));
    }
    for (std::uint64_t cell = next; value != 0 && cell < next + count; ++cell) {
      builder.set(
          first + Coord{static_cast<int>(cell / sizeY / sizeZ), static_cast<int>(cell % sizeY),
                        static_cast<int>(cell / sizeY % sizeZ)},
          {});
    }
    next += count;
  }
  while (file.remaining() > 1) {
    if (file.read<std::array<std::uint8_t, 2>>()[1] != 0) {
      file.fail(fmt::format("the runs add up to more than {} cells", total));
    }
  }
  return std::move(builder).build();
}

void writeBinvox(const Tree& tree, const TreeOutput& output) {
  const Box bounds = denseBoundsOf(tree, output);
  const std::int64_t side = std::max({bounds.extent(0), bounds.extent(1), bounds.extent(2)});
  requireAtMost(static_cast<double>(side), kMaxWrittenSide, "cells a side", output);
  if (hasColors(tree)) output.warn("binvox cannot hold the color channel, which is left out");

  const Grid& grid = tree.info().grid;
  const Vec3 corner = grid.toWorld(toVec3(bounds.min)) + 0.0;
  ByteSink& sink = output.files.create(output.path);
  sink.write(fmt::format("#binvox 1\ndim {0} {0} {0}\ntranslate {1} {2} {3}\nscale {4}\ndata\n",
                         side, corner.x, corner.y, corner.z,
                         grid.size * static_cast<double>(side)));

  RunWriter runs(sink);
  ReadAccessor accessor(tree);
  for (int x = 0; x < side; ++x) {
    for (int z = 0; z < side; ++z) {
      throwIfCancelled();
      Coord cell = bounds.min + Coord{x, 0, z};
      while (cell.y <= bounds.max.y && bounds.contains(cell)) {
        const Slot<Leaf>& leaf = accessor.leafOf(cell);
        const int length = leaf.node() != nullptr ? 1 : 8 - (cell.y & 7);
        const int inBounds = std::min(length, bounds.max.y + 1 - cell.y);
        runs.add(leaf.mask().test(slotIndex(cell)), static_cast<std::uint64_t>(inBounds));
        cell.y += inBounds;
      }
      runs.add(false, static_cast<std::uint64_t>(side - (cell.y - bounds.min.y)));
    }
  }
  runs.finish();
}

}  // namespace voxpipe
