#include <algorithm>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/material_table.hpp"
#include "voxpipe/tree/tree_builder.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"
#include "voxpipe/voxel_io/common/parts.hpp"
#include "voxpipe/voxel_io/common/pieces.hpp"

namespace voxpipe {
namespace {

constexpr std::uint32_t kRunWord = 2;
constexpr std::uint32_t kEndOfSlice = 6;
constexpr std::uint32_t kMaxSide = 1 << 16;
constexpr Color kAir{0, 0, 0, 0};

struct QbHeader {
  std::uint32_t version = 0x101;
  std::uint32_t isBgra = 0;
  std::uint32_t mirrorsZ = 0;
  std::uint32_t hasRuns = 1;
  std::uint32_t hasFaceMasks = 0;
  std::uint32_t matrixCount = 0;
};

struct Matrix {
  std::string_view name;
  std::array<std::uint32_t, 3> size;
  Coord corner;
};

/// Calls `start(matrix)` for each matrix, and then `visit(matrix, z, first, count, color)` for each
/// run of solid voxels in a slice.
template <class Start, class Visit>
void forEachSolidRun(BinaryReader file, const QbHeader& header, const std::string& name,
                     Start&& start, Visit&& visit) {
  for (std::uint32_t i = 0; i < header.matrixCount; ++i) {
    const Matrix matrix{file.take(file.read<std::uint8_t>()),
                        file.read<std::array<std::uint32_t, 3>>(), file.read<Coord>()};
    if (std::ranges::max(matrix.size) > kMaxSide) {
      file.fail(fmt::format("a matrix is over the limit of {} cells a side", kMaxSide),
                ErrorKind::kLimit);
    }
    const auto far = [&](int axis) {
      return std::int64_t{matrix.corner[axis]} + std::max(matrix.size[axis], 1U) - 1;
    };
    importedCell({matrix.corner.x, matrix.corner.y, matrix.corner.z}, name, file.offset());
    importedCell({far(0), far(1), far(2)}, name, file.offset());
    start(matrix);

    const std::uint64_t area = std::uint64_t{matrix.size[0]} * matrix.size[1];
    for (std::uint32_t z = 0; z < matrix.size[2] && (area > 0 || header.hasRuns != 0); ++z) {
      throwIfCancelled();
      for (std::uint64_t next = 0; header.hasRuns != 0 || next < area;) {
        auto word = file.read<std::uint32_t>();
        std::uint32_t count = 1;
        if (header.hasRuns != 0 && word == kEndOfSlice) break;
        if (header.hasRuns != 0 && word == kRunWord) {
          count = file.read<std::uint32_t>();
          word = file.read<std::uint32_t>();
        }
        if (count > area - next) file.fail("a run goes past the end of its slice");
        if (const auto color = std::bit_cast<Color>(word); color.a != 0) {
          visit(matrix, z, next, count, color);
        }
        next += count;
      }
    }
  }
  if (file.remaining() > 0) {
    file.fail(fmt::format("bytes follow the {} declared matrices", header.matrixCount));
  }
}

void appendSlice(std::string& bytes, std::span<const Color> slice) {
  while (!slice.empty()) {
    std::uint32_t count = 1;
    while (count < slice.size() && slice[count] == slice[0]) ++count;
    if (count > 3) appendBinary(bytes, kRunWord, count);
    for (std::uint32_t i = 0; i < (count > 3 ? 1 : count); ++i) appendBinary(bytes, slice[0]);
    slice = slice.subspan(count);
  }
  appendBinary(bytes, kEndOfSlice);
}

}  // namespace

bool looksLikeQb(std::string_view start) {
  if (start.size() < sizeof(QbHeader)) return start.starts_with(bytesOf(QbHeader{}.version));
  const auto header = fromBytes<QbHeader>(start);
  return header.version != 0 &&
         (header.isBgra | header.mirrorsZ | header.hasRuns | header.hasFaceMasks) <= 1;
}

Tree readQb(ByteSource& source, const TreeReadOptions& options) {
  const std::string bytes = source.readAll();
  BinaryReader file(bytes, source.name());
  if (!looksLikeQb(bytes)) file.fail("not a Qubicle file");
  const auto header = file.read<QbHeader>();

  std::uint64_t total = 0;
  std::optional<Grid> grid;
  MaterialTable table;
  std::vector<std::uint32_t> numbers;  // For each matrix.
  const auto requireAtMost = [&](const Matrix& matrix, std::uint64_t count, std::uint64_t limit,
                                 const char* what) {
    if (count <= limit) return;
    failAtOffset(source.name(), static_cast<std::uint64_t>(matrix.name.data() - bytes.data()),
                 fmt::format("the file is over the limit of {} {}", limit, what),
                 ErrorKind::kLimit);
  };
  forEachSolidRun(
      file, header, source.name(),
      [&](const Matrix& matrix) {
        const std::optional<Grid> noted = parseGridNote(matrix.name);
        if (noted && total == 0) grid = noted;
        const std::string part = options.materials && !noted ? partName(matrix.name) : "";
        numbers.push_back(table.add(part, {{}, part}));
        requireAtMost(matrix, table.size(), kMaxImportedMaterials, "parts");
      },
      [&](const Matrix& matrix, std::uint32_t, std::uint64_t, std::uint32_t count, Color) {
        requireAtMost(matrix, total += count, kMaxImportedVoxels, "voxels");
      });

  TreeInfo info{grid.value_or(Grid{}), {Channel::kColor}};
  if (options.materials) info.channels.add(Channel::kMaterial);
  const std::vector<std::uint32_t> indices = table.storeIn(info);
  TreeBuilder builder(std::move(info));
  Value value;
  auto number = numbers.begin();
  forEachSolidRun(
      file, header, source.name(), [&](const Matrix&) { value.setMaterial(indices[*number++]); },
      [&](const Matrix& matrix, std::uint32_t z, std::uint64_t first, std::uint32_t count,
          Color color) {
        if (header.isBgra != 0) std::swap(color.r, color.b);
        value.setColor(opaque(color));
        for (std::uint64_t i = first; i < first + count; ++i) {
          Coord cell =
              matrix.corner + Coord{static_cast<int>(i % matrix.size[0]),
                                    static_cast<int>(i / matrix.size[0]), static_cast<int>(z)};
          if (header.mirrorsZ != 0) cell.z = -1 - cell.z;
          builder.set(cell, value);
        }
      });
  Tree tree = std::move(builder).build();
  if (options.materials) warnOfOverlap(tree, total, source.name(), options.warn);
  return tree;
}

void writeQb(const Tree& tree, const TreeOutput& output) {
  requireAtMost(static_cast<double>(countVoxels(tree)), kMaxImportedVoxels, "voxels", output);
  const Pieces cut(tree, output);
  std::vector<Pieces::Piece> pieces = cut.all();
  // The grid's note takes the place of the first name, so a named part gets an empty one before it.
  const bool hasNote = tree.info().grid != Grid{};
  if (hasNote && !pieces.empty() && !cut.nameOf(pieces[0]).empty()) {
    pieces.insert(pieces.begin(), {Box::cube(pieces[0].cells.min, 1)});
  }
  ByteSink& sink = output.files.create(output.path);
  sink.write(bytesOf(QbHeader{.matrixCount = static_cast<std::uint32_t>(pieces.size())}));

  std::vector<Color> slice;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const Box& cells = pieces[i].cells;
    const Coord size = cells.max - cells.min + Coord::all(1);
    std::string name = partName(cut.nameOf(pieces[i]));
    if (name.empty()) {
      name = i == 0 && hasNote ? gridNote(tree.info().grid) : fmt::format("part{}", i);
    }
    std::string bytes = static_cast<char>(name.size()) + name;
    appendBinary(bytes, size, cells.min);
    slice.assign(static_cast<std::size_t>(size.x) * size.y, kAir);
    std::string blank;
    appendSlice(blank, slice);
    for (int z = cells.min.z; z <= cells.max.z; ++z) {
      throwIfCancelled();
      bool isBlank = true;
      cut.forEachVoxel(pieces[i], {{cells.min.x, cells.min.y, z}, {cells.max.x, cells.max.y, z}},
                       [&](Coord cell, const Value& value) {
                         slice[(cell.y - cells.min.y) * size.x + cell.x - cells.min.x] =
                             opaque(value.color());
                         isBlank = false;
                       });
      if (isBlank) {
        bytes += blank;
      } else {
        appendSlice(bytes, slice);
        std::ranges::fill(slice, kAir);
      }
    }
    sink.write(bytes);
  }
}

}  // namespace voxpipe
