#include <algorithm>
#include <charconv>
#include <cmath>

#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/tree_builder.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe {
namespace {

/// Spreadsheets separate and quote the columns in their own ways.
std::string withPlainSeparators(std::string_view line) {
  std::string plain(line);
  std::ranges::replace_if(
      plain, [](char c) { return c == ',' || c == ';' || c == '"'; }, ' ');
  return plain;
}

bool isComment(std::string_view word) {
  return word.empty() || (word.starts_with('#') && !startsWithSpreadsheetError(word));
}

/// Also 7.0 and 7e+00, as NumPy writes them; but not 7.000, which in many locales is 7000.
std::optional<std::int64_t> parseCoordinate(std::string_view word) {
  if (const std::optional<std::int64_t> plain = parseInteger(word)) return plain;
  const std::optional<double> number =
      word.ends_with(".000") ? std::nullopt : parseLocalNumber(word);
  if (!number || *number != std::floor(*number) || std::abs(*number) > 0x1p53) return std::nullopt;
  return static_cast<std::int64_t>(*number);
}

bool isHeading(std::string_view words) {
  return toLower(takeWord(words)) == "x" && toLower(takeWord(words)) == "y" &&
         toLower(takeWord(words)) == "z";
}

/// An empty column among the first three would move the later ones up.
bool lacksCoordinate(std::string_view line) {
  for (int found = 0; found < 3;) {
    const std::size_t end = line.find_first_of(",;");
    if (end == std::string::npos) return false;
    const std::string column = withPlainSeparators(line.substr(0, end));
    if (trim(column).empty()) return true;
    for (std::string_view words = column; !takeWord(words).empty();) ++found;
    line.remove_prefix(end + 1);
  }
  return false;
}

/// Its export starts with "# Goxel" and a version.
bool isFromGoxel(std::string_view text) {
  text = trim(text);
  const std::string first = withPlainSeparators(takeLine(text));
  std::string_view words = first;
  if (takeWord(words) != "#" || toLower(takeWord(words)) != "goxel") return false;
  const std::string_view version = takeWord(words);
  return !version.empty() && version[0] >= '0' && version[0] <= '9';
}

/// Throws Error with the cause alone.
void addVoxel(std::string_view words, bool isZUp, TreeBuilder& builder) {
  std::array<std::int64_t, 3> cell{};
  for (std::int64_t& part : cell) {
    const std::string_view word = takeWord(words);
    const std::optional<std::int64_t> number = parseCoordinate(word);
    if (!number) {
      throw Error(fmt::format("{} is not a whole number; a line is x y z rrggbb", excerpt(word)));
    }
    part = *number;
  }
  std::string_view word = takeWord(words);
  const std::optional<Color> color = parseColor(word.substr(0, word.find('#', 1)));
  if (!color && (!isComment(word) || resemblesColor(word))) {
    throw Error(fmt::format("{} is not a colour as rrggbb", excerpt(word)));
  }
  const std::string_view next = takeWord(words);
  if (color && word.find('#', 1) == std::string::npos && !isComment(next)) {
    throw Error(fmt::format("{} follows the colour; a line is x y z rrggbb", excerpt(next)));
  }
  const Coord place = requireInRange(cell[0], cell[1], cell[2]);
  builder.set(isZUp ? fromZUp(place) : place, Value::of(color.value_or(Color{})));
}

class TxtWriter final : public TreeWriter {
 public:
  TxtWriter(const Grid& grid, ByteSink& sink) : grid_(grid), sink_(sink) {
    sink.endOnFailureWith("\nthe-writer-failed-here\n");
    if (grid != Grid{}) writeGrid();
  }

  void add(const PlacedRegion& placed) override {
    isEmpty_ = false;
    std::array<char, 48> line{};
    std::optional<Color> lastColor;
    std::string hex;
    forEachVoxel(placed.key, *placed.region, [&](Coord cell, const Value& value) {
      char* at = line.data();
      for (int axis = 0; axis < 3; ++axis) {
        at = std::to_chars(at, at + 12, cell[axis]).ptr;
        *at++ = ' ';
      }
      if (std::exchange(lastColor, value.color()) != value.color()) {
        hex = toHex(value.color()) + '\n';
      }
      sink_.write({line.data(), std::ranges::copy(hex, at).out});
    });
  }

  /// No bytes at all would look like the output of a failed program.
  void finish() override {
    if (isEmpty_) writeGrid();
  }

 private:
  void writeGrid() {
    sink_.write(fmt::format("# {}\n", gridNote(grid_)));
    isEmpty_ = false;
  }

  Grid grid_;
  ByteSink& sink_;
  bool isEmpty_ = true;
};

}  // namespace

bool looksLikeTxt(std::string_view start) {
  const std::string text = withPlainSeparators(decodeText(std::string(start)));
  bool hasComment = false;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line = takeLine(rest);
    std::string_view words = line;
    const std::string_view first = takeWord(words);
    if (!isComment(first)) {
      return isHeading(line) ||
             ((parseLocalNumber(first) || first[0] == '#') && !hasBinaryData(text));
    }
    hasComment |= !first.empty();
  }
  return hasComment && !hasBinaryData(text);
}

Tree readTxt(ByteSource& source, const TreeReadOptions& /*options*/) {
  const std::string text = decodeText(source.readAll());
  TreeBuilder builder({{}, {Channel::kColor}});
  std::optional<Grid> grid;
  std::uint64_t number = 0;
  const bool isZUp = isFromGoxel(text);
  for (std::string_view rest = text; !rest.empty();) {
    ++number;
    throwIfCancelledAt(number);
    const std::string_view line = trim(takeLine(rest));
    if (line.starts_with('#') && !grid) grid = parseGridNote(line.substr(1));
    const std::string words = withPlainSeparators(line);
    if (std::string_view all = words; isComment(takeWord(all)) || isHeading(words)) continue;
    try {
      if (lacksCoordinate(line)) throw Error("a column is empty; a line is x y z rrggbb");
      addVoxel(words, isZUp, builder);
    } catch (const Error& error) {
      failAtLine(source.name(), number, error.what(), error.kind());
    }
  }
  Tree tree = std::move(builder).build();
  tree.setGrid(grid.value_or(Grid{}));
  return tree;
}

std::unique_ptr<TreeWriter> makeTxtWriter(const TreeInfo& info, const TreeOutput& output) {
  return std::make_unique<TxtWriter>(info.grid, output.files.create(output.path));
}

}  // namespace voxpipe
