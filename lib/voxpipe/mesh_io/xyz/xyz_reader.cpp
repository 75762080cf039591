// Points as text, one to a line: XYZ, PTS, ASC and CSV. Read in batches of pieces, in parallel.

#include <algorithm>
#include <utility>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/signature.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/mesh_io/common/color_range.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"
#include "voxpipe/mesh_io/xyz/xyz_columns.hpp"

namespace voxpipe {
namespace {

using namespace xyz;

constexpr std::size_t kPieceSize = std::size_t{128} << 10;
constexpr std::size_t kBatchSize = 32 * kPieceSize;

/// A spreadsheet's error in the first cell is no comment.
bool isRemark(std::string_view line) {
  if (!line.starts_with('#')) {
    return line.find_first_not_of(",; \t") == std::string::npos || line.starts_with("//");
  }
  return !startsWithSpreadsheetError(line);
}

/// PTS gives the number of points before each scan.
bool isCount(const Row& row) {
  return row.count == 1 && row.numbers[0] == std::floor(row.numbers[0]);
}

/// The start of a file.
struct Sample {
  /// Of those before the points: comments, a title, names and units.
  std::size_t headLines = 0;
  /// The one that names x, y and z.
  std::string_view heading;
  /// Whether any is no comment.
  bool hasWords = false;
  std::optional<Columns> named;
  std::vector<Row> rows;
  /// Lines that are neither head nor points, without the last, which may be cut off.
  std::size_t strays = 0;

  explicit Sample(std::string_view text) {
    constexpr std::size_t kMostRows = 4096;
    skipHead(text);
    while (!text.empty() && rows.size() < kMostRows && strays < 2) {
      const std::string_view line = trim(takeLine(text));
      if (isRemark(line)) continue;
      const Row row = parseRow(line);
      if (rows.empty()) named = namedColumns(heading, row.count);
      if (named ? named->fit(row) : row.words == 0 && row.count >= 3) {
        rows.push_back(row);
      } else if (!isCount(row) && !text.empty()) {
        ++strays;
      }
    }
  }

  void skipHead(std::string_view& text) {
    constexpr int kMostWordLines = 6;
    for (int wordLines = 0; !text.empty() && wordLines < kMostWordLines; ++headLines) {
      std::string_view rest = text;
      const std::string_view line = trim(takeLine(rest));
      const Row row = parseRow(isRemark(line) ? "" : line);
      const auto fields = std::span(row.numbers).first(std::min(row.count, Row::kMostKept));
      if (std::ranges::count_if(fields, [](double number) { return !std::isnan(number); }) >= 2) {
        return;
      }
      if (namedColumns(line, Row::kMostKept)) heading = line;
      hasWords |= row.words != 0;
      wordLines += row.words != 0 ? 1 : 0;
      text = rest;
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
std::vector<std::string_view> takeLines(ByteSource& source) {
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
    throwIfCancelled();
    count += piece.positions.size();
    for (const glm::vec3& color : piece.colors) {
      largest = std::max({largest, color.r, color.g, color.b});
    }
  }
  const ColorRange range = guessColorRange(largest, ColorRange::kFraction, ColorRange::kShort);
  Mesh mesh;
  for (Piece& piece : pieces) {
    throwIfCancelled();
    if (!piece.colors.empty()) mesh.colors.reserve(count);
    for (const glm::vec3& color : std::exchange(piece.colors, {})) {
      mesh.colors.emplace_back(scaledToColor(color, range));
    }
  }
  mesh.positions.reserve(count);
  for (Piece& piece : pieces) {
    throwIfCancelled();
    if (!piece.normals.empty()) mesh.normals.reserve(count);
    mesh.positions.insert(mesh.positions.end(), piece.positions.begin(), piece.positions.end());
    mesh.normals.insert(mesh.normals.end(), piece.normals.begin(), piece.normals.end());
    piece = {};
  }
  return mesh;
}

}  // namespace

bool looksLikeXyz(std::string_view start) {
  // The headers of other formats have rows of numbers too.
  if (!remedyForSignature(start).empty()) return false;
  if (start.find("\nv ") != std::string::npos) return false;
  const Sample sample(start);
  // A fault further down is worth a message with its line.
  return !sample.rows.empty() && (sample.strays == 0 || sample.rows.size() > 1) &&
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

  if (!sample.named && sample.hasWords && columns.count > 3) {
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
  for (std::vector<std::string_view> texts; !(texts = takeLines(source)).empty();) {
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
