// Points as text, one to a line: XYZ, PTS, ASC and CSV. Read in batches of pieces, in parallel.

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"
#include "voxpipe/mesh_io/xyz/xyz_columns.hpp"

namespace voxpipe {
namespace {

using namespace xyz;

constexpr std::size_t kPieceSize = std::size_t{128} << 10;
constexpr std::size_t kBatchSize = 32 * kPieceSize;

bool isRemark(std::string_view line) {
  return line.empty() || line.starts_with('#') || line.starts_with("//");
}

/// PTS gives the number of points before each scan.
bool isCount(const Row& row) {
  return row.count == 1 && row.numbers[0] == std::floor(row.numbers[0]);
}

/// The start of a file.
struct Sample {
  std::string_view heading;  // The last line before the points that is no number.
  bool hasNames = false;     // Outside a comment.
  std::optional<Columns> named;
  std::size_t headLines = 0;
  std::vector<Row> rows;
  bool isClean = true;  // Whether it has nothing but points, after one line of names at most.

  explicit Sample(std::string_view text) {
    constexpr std::size_t kMostRows = 4096;
    while (!text.empty() && rows.size() < kMostRows && isClean) {
      const std::string_view line = trim(takeLine(text));
      const Row row = parseRow(isRemark(line) ? "" : line);
      if (rows.empty()) named = namedColumns(heading, row.count);
      if (named ? named->fit(row) : row.words == 0 && row.count >= 3) {
        rows.push_back(row);
      } else if (row.count > 0 && !isCount(row)) {
        // The last line may be cut off.
        isClean = rows.empty() ? !std::exchange(hasNames, true) : text.empty();
      }
      if (!rows.empty()) continue;
      ++headLines;
      if (!line.empty() && !isCount(row)) heading = line;
    }
  }
};

struct Piece {
  std::vector<Vec3> positions;
  std::vector<glm::vec3> colors;
  std::vector<glm::vec3> normals;
  std::uint64_t lineCount = 0;
  std::uint64_t lastCountLine = 0;
  std::string error;  // Of its last line.

  void parse(std::string_view text, const Columns& columns) {
    const std::size_t most = 1 + std::ranges::count(text, '\n');
    positions.reserve(most);
    if (columns.color) colors.reserve(most);
    while (!text.empty() && error.empty()) {
      const std::string_view line = trim(takeLine(text));
      ++lineCount;
      if (isRemark(line)) continue;
      const Row row = parseRow(line);
      if (columns.fit(row)) {
        add(row, columns);
      } else if (isCount(row)) {
        lastCountLine = lineCount;
      } else {
        error = fmt::format("{} is not {} numbers, as the first point is", excerpt(line),
                            columns.count);
      }
    }
  }

  void add(const Row& row, const Columns& columns) {
    const auto three = [&](const Columns::Three& fields) {
      return Vec3(row.numbers[fields[0]], row.numbers[fields[1]], row.numbers[fields[2]]);
    };
    const Vec3 position = three(columns.position);
    if (!std::isfinite(position.x + position.y + position.z)) return;
    positions.push_back(position);
    const auto triple = [&](const Columns::Three& fields) {
      const Vec3 parts = three(fields);
      return glm::vec3(finiteOrZero(parts.x), finiteOrZero(parts.y), finiteOrZero(parts.z));
    };
    if (columns.color) colors.push_back(triple(*columns.color));
    if (columns.normal) normals.push_back(triple(*columns.normal));
  }
};

/// Whole lines, valid until the source is used again; empty at its end.
std::vector<std::string_view> takeBatch(ByteSource& source) {
  std::string_view rest = source.peek(kBatchSize);
  const bool isLast = rest.size() < kBatchSize;
  std::vector<std::string_view> pieces;
  std::size_t taken = 0;
  while (isLast ? !rest.empty() : rest.size() > 2 * kPieceSize) {
    std::string_view after = rest.substr(std::min(rest.size(), kPieceSize));
    takeLine(after);
    if (after.empty() && !isLast && !pieces.empty()) break;
    taken += pieces.emplace_back(rest.substr(0, rest.size() - after.size())).size();
    rest = after;
  }
  source.read(taken);
  // Such marks end some files.
  while (isLast && !pieces.empty() &&
         (pieces.back().ends_with('\x1a') || pieces.back().ends_with('\0'))) {
    pieces.back().remove_suffix(1);
  }
  return pieces;
}

/// Frees the pieces as it goes.
Mesh join(std::vector<Piece>& pieces) {
  std::size_t count = 0;
  float largest = 0;
  for (const Piece& piece : pieces) {
    count += piece.positions.size();
    for (const glm::vec3& color : piece.colors) {
      largest = std::max({largest, color.r, color.g, color.b});
    }
  }
  const double range = largest > 255 ? 65535 : isByteRange(largest) ? 255 : 1;
  Mesh mesh;
  for (Piece& piece : pieces) {
    if (!piece.colors.empty()) mesh.colors.reserve(count);
    for (const glm::vec3& color : std::exchange(piece.colors, {})) {
      mesh.colors.emplace_back(
          Color{toByte(color.r / range), toByte(color.g / range), toByte(color.b / range)});
    }
  }
  mesh.positions.reserve(count);
  for (Piece& piece : pieces) {
    if (!piece.normals.empty()) mesh.normals.reserve(count);
    mesh.positions.insert(mesh.positions.end(), piece.positions.begin(), piece.positions.end());
    mesh.normals.insert(mesh.normals.end(), piece.normals.begin(), piece.normals.end());
    piece = {};
  }
  return mesh;
}

}  // namespace

bool looksLikeXyz(std::string_view start) {
  const Sample sample(start);
  // A fault further down is worth a message with its line.
  return !sample.rows.empty() && (sample.isClean || sample.rows.size() > 1) &&
         !hasBinaryData(start);
}

Mesh readXyz(ByteSource& source, Assets& assets) {
  if (isWideText(source.peek(8))) {
    // The blank keeps the decoded text from being taken for wide text in its turn.
    return readXyz(*ByteSource::fromMemory("  " + decodeText(source.readAll()), source.name()),
                   assets);
  }
  if (source.peek(3) == "\xef\xbb\xbf") source.read(3);
  std::string_view start = source.peek(kBatchSize);
  Sample sample(start);
  if (sample.rows.empty()) return {};
  std::erase_if(sample.rows,
                [count = sample.rows[0].count](const Row& row) { return row.count != count; });
  const Columns columns = sample.named ? *sample.named : guessColumns(sample.rows);
  const std::size_t size = start.size();
  for (std::size_t i = 0; i < sample.headLines; ++i) takeLine(start);
  source.read(size - start.size());

  if (!sample.named && sample.hasNames && columns.count > 3) {
    assets.warn(source.name() +
                ": its heading names no x, y and z, so the first three columns are taken");
  } else if (!sample.named && columns.count >= 6 && !columns.color && !columns.normal) {
    assets.warn(
        fmt::format("{}: its {} columns hold no colours or normals that can be told; only the "
                    "first three are read",
                    source.name(), columns.count));
  }
  assets.declareCloud();
  std::vector<Piece> pieces;
  std::uint64_t lines = sample.headLines;
  for (std::vector<std::string_view> texts; !(texts = takeBatch(source)).empty();) {
    pieces.resize(pieces.size() + texts.size());
    const std::span batch = std::span(pieces).last(texts.size());
    parallelFor(texts.size(), [&](std::size_t i) { batch[i].parse(texts[i], columns); });
    for (const Piece& piece : batch) {
      lines += piece.lineCount;
      if (!piece.error.empty()) failAtLine(source.name(), lines, piece.error);
    }
  }
  if (!pieces.empty() && pieces.back().lastCountLine == pieces.back().lineCount &&
      pieces.back().lineCount > 0) {
    failAtLine(source.name(), lines, "truncated: the last line has only one number");
  }
  return join(pieces);
}

}  // namespace voxpipe
