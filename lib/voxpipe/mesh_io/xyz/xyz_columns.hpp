#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace voxpipe::xyz {

/// The fields of one line. NaN stands for a value that a scanner lacks, and for a word.
struct Row {
  static constexpr std::size_t kMostKept = 32;

  std::array<double, kMostKept> numbers;
  /// Also of those that there was no room for.
  std::size_t count = 0;
  /// A bit for each field that is no number.
  std::uint32_t words = 0;
};

/// Takes blanks, semicolons or commas between fields.
Row parseRow(std::string_view line);

/// Which fields of a row hold each thing.
struct Columns {
  using Three = std::array<std::size_t, 3>;

  std::size_t count = 0;
  Three position{0, 1, 2};
  std::optional<Three> color{};
  std::optional<Three> normal{};
  /// A bit for each field that may be a word.
  std::uint32_t free = 0;

  bool fit(const Row& row) const { return row.count == count && (row.words & ~free) == 0; }
};

/// Nothing unless the heading names x, y and z among the first `count`.
std::optional<Columns> namedColumns(std::string_view heading, std::size_t count);

/// By the numbers in some rows of one length.
Columns guessColumns(std::span<const Row> rows);

}  // namespace voxpipe::xyz
