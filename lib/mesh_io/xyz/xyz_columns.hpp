#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>

namespace voxpipe::xyz {

/// The numbers of one line. NaN stands for a value that a scanner lacks.
struct Row {
  std::array<double, 16> numbers;
  /// Also of those that there was no room for.
  std::size_t count = 0;
};

/// Takes blanks, semicolons or commas between numbers. Nothing if a word is no number.
std::optional<Row> parseRow(std::string_view line);

/// Where the three numbers of each thing start in a row.
struct Columns {
  std::size_t count = 0;
  std::size_t position = 0;
  std::optional<std::size_t> color;
  std::optional<std::size_t> normal;
};

/// By the names in `heading` if it has one for each column, or else by the numbers in some rows.
Columns findColumns(std::string_view heading, std::span<const Row> rows);

}  // namespace voxpipe::xyz
