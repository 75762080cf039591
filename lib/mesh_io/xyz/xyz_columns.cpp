#include "voxpipe/mesh_io/xyz/xyz_columns.hpp"

#include <algorithm>
#include <cmath>

#include "voxpipe/core/text.hpp"

namespace voxpipe::xyz {
namespace {

template <class IsSeparator>
std::optional<Row> split(std::string_view line, IsSeparator isSeparator) {
  Row row{};
  for (const auto* next = line.begin();
       (next = std::find_if_not(next, line.end(), isSeparator)) != line.end();) {
    const auto* end = std::find_if(next, line.end(), isSeparator);
    std::string_view word(next, end);
    next = end;
    if (word.ends_with(',')) word.remove_suffix(1);
    std::optional<double> number = parseLocalNumber(word);
    if (!number && toLower(word).ends_with("nan") && word.size() <= 4) number = std::nan("");
    if (!number) return std::nullopt;
    if (row.count < row.numbers.size()) row.numbers[row.count] = *number;
    ++row.count;
  }
  return row;
}

bool isBlank(char c) { return c == ' ' || c == '\t' || c == ';'; }

std::optional<Columns> namedColumns(std::string_view heading, std::size_t count) {
  std::string text = toLower(heading);
  std::ranges::replace_if(
      text, [](char c) { return std::string_view(",;/#\"").find(c) != std::string::npos; }, ' ');
  std::vector<std::string_view> names;
  for (std::string_view rest = text; !trim(rest).empty();) names.push_back(takeWord(rest));
  const auto columnOf = [&](std::initializer_list<std::string_view> words) {
    const std::size_t column = std::ranges::find_first_of(names, words) - names.begin();
    return column + 3 <= std::min(count, Row{}.numbers.size()) ? std::optional(column)
                                                               : std::nullopt;
  };
  const std::optional<std::size_t> position = columnOf({"x"});
  if (names.size() != count || !position) return std::nullopt;
  return Columns{count, *position, columnOf({"r", "rf", "red"}), columnOf({"nx", "normal_x"})};
}

bool isWhole(double number) { return number == std::floor(number); }

/// (1, 0, 0) is red as well, so it takes a minus or a fraction to tell.
bool holdsNormals(std::span<const Row> rows, std::size_t first) {
  bool isTelling = false;
  for (const Row& row : rows) {
    const auto parts = std::span(row.numbers).subspan(first, 3);
    const double square = parts[0] * parts[0] + parts[1] * parts[1] + parts[2] * parts[2];
    if (square > 0 && std::abs(square - 1) > 0.05) return false;
    isTelling |=
        std::ranges::any_of(parts, [](double part) { return part < 0 || (part > 0 && part < 1); });
  }
  return isTelling;
}

/// Whether they are all fractions, or all whole numbers up to `most`.
bool holdsColors(std::span<const Row> rows, std::size_t first, double most) {
  const auto all = [&](const auto& holds) {
    return std::ranges::all_of(rows, [&](const Row& row) {
      return std::ranges::all_of(std::span(row.numbers).subspan(first, 3), [&](double part) {
        return std::isnan(part) || (part >= 0 && holds(part));
      });
    });
  };
  return all([](double part) { return part <= 1; }) ||
         all([&](double part) { return part <= most && isWhole(part); });
}

}  // namespace

std::optional<Row> parseRow(std::string_view line) {
  const std::optional<Row> row = split(line, [](char c) { return isBlank(c); });
  if ((row && row->count >= 3) || line.find(',') == std::string::npos) return row;
  return split(line, [](char c) { return isBlank(c) || c == ','; });
}

Columns findColumns(std::string_view heading, std::span<const Row> rows) {
  const std::size_t count = rows.front().count;
  if (const std::optional<Columns> named = namedColumns(heading, count)) return *named;
  Columns columns{count, 0, {}, {}};
  const std::size_t end = std::min(count, rows.front().numbers.size());
  for (std::size_t first = 3; first + 3 <= end; ++first) {
    if (!columns.normal && holdsNormals(rows, first)) columns.normal = first;
  }
  // Of seven columns the fourth is an intensity, as in PTS, unless the last is an even alpha.
  const bool startsWithIntensity =
      (count == 7 || count == 10) &&
      !std::ranges::all_of(rows, [](const Row& row) { return row.numbers[6] == 255; });
  for (const double most : {255, 65535}) {
    for (const std::size_t first : {startsWithIntensity ? 4 : 3, 3, 4, 6, 7}) {
      const bool isFree =
          !columns.normal || first + 3 <= *columns.normal || first >= *columns.normal + 3;
      if (!columns.color && first + 3 <= end && isFree && holdsColors(rows, first, most)) {
        columns.color = first;
      }
    }
  }
  return columns;
}

}  // namespace voxpipe::xyz
