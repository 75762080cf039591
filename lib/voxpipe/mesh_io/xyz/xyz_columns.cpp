#include "voxpipe/mesh_io/xyz/xyz_columns.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "voxpipe/core/text.hpp"

namespace voxpipe::xyz {
namespace {

/// An empty field is a missing value.
void addField(std::string_view field, Row& row) {
  const std::size_t index = row.count++;
  if (index >= Row::kMostKept) return;
  if (field.size() >= 2 && field.starts_with('"') && field.ends_with('"')) {
    field = field.substr(1, field.size() - 2);
  }
  const std::optional<double> number = parseLocalNumber(field);
  row.numbers[index] = number.value_or(std::nan(""));
  const bool isMissing =
      !number && (field.empty() || (field.size() <= 4 && toLower(field).ends_with("nan")));
  if (!number && !isMissing) row.words |= 1U << index;
}

Row splitAtBlanks(std::string_view line) {
  Row row;
  for (std::string_view field; !(field = takeWord(line)).empty();) {
    if (field.ends_with(',')) field.remove_suffix(1);
    addField(field, row);
  }
  return row;
}

Row splitAt(char separator, std::string_view line) {
  Row row;
  for (std::size_t end = 0; end != std::string_view::npos; line.remove_prefix(end + 1)) {
    end = line.find(separator);
    addField(trim(line.substr(0, end)), row);
  }
  return row;
}

/// In lower case, without quotes and units.
std::vector<std::string> namesIn(std::string_view heading) {
  heading = trim(heading.substr(std::min(heading.find_first_not_of("#/"), heading.size())));
  const char* separators = heading.find_first_of(",;\t") != std::string::npos ? ",;\t" : " ";
  std::vector<std::string> names;
  while (!heading.empty()) {
    const std::string_view field = heading.substr(0, heading.find_first_of(separators));
    heading.remove_prefix(std::min(field.size() + 1, heading.size()));
    const std::string name =
        replaced(toLower(field.substr(0, field.find_first_of("(["))), "\"", "");
    if (!name.empty() || separators[0] != ' ') names.emplace_back(trim(name));
  }
  return names;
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

Row parseRow(std::string_view line) {
  if (line.find(';') != std::string::npos) return splitAt(';', line);
  const Row row = splitAtBlanks(line);
  // Otherwise any commas are decimal ones.
  const bool hasCommasBetween = (row.words != 0 || row.count < 3) &&
                                line.find(',') != std::string::npos &&
                                line.find('\t') == std::string::npos;
  return hasCommasBetween ? splitAt(',', line) : row;
}

std::optional<Columns> namedColumns(std::string_view heading, std::size_t count) {
  using Names = std::array<std::string_view, 3>;
  std::vector<std::string> names = namesIn(heading);
  names.resize(std::min({names.size(), count, Row::kMostKept}));
  std::uint32_t free = UINT32_MAX;
  const auto find = [&](std::initializer_list<Names> spellings) -> std::optional<Columns::Three> {
    for (const Names& spelling : spellings) {
      Columns::Three columns{};
      for (int i = 0; i < 3; ++i) {
        columns[i] = std::ranges::find(names, spelling[i]) - names.begin();
      }
      if (std::ranges::max(columns) == names.size()) continue;
      for (const std::size_t column : columns) free &= ~(1U << column);
      return columns;
    }
    return std::nullopt;
  };
  const auto position = find({{"x", "y", "z"}, {"points:0", "points:1", "points:2"}});
  const auto color = find({{"r", "g", "b"}, {"red", "green", "blue"}, {"rf", "gf", "bf"}});
  const auto normal = find({{"nx", "ny", "nz"},
                            {"normal_x", "normal_y", "normal_z"},
                            {"normalx", "normaly", "normalz"}});
  if (!position) return std::nullopt;
  // A comment may say anything, above the lines of another format.
  return Columns{count, *position, color, normal, heading.starts_with('#') ? 0 : free};
}

Columns guessColumns(std::span<const Row> rows) {
  const std::size_t count = rows.front().count;
  const std::size_t end = std::min(count, Row::kMostKept);
  std::optional<std::size_t> normal;
  std::optional<std::size_t> color;
  for (std::size_t first = 3; first + 3 <= end; ++first) {
    if (!normal && holdsNormals(rows, first)) normal = first;
  }
  // Of seven columns the fourth is an intensity, as in PTS, unless the last is an even alpha.
  const bool startsWithIntensity =
      (count == 7 || count == 10) &&
      !std::ranges::all_of(rows, [](const Row& row) { return row.numbers[6] == 255; });
  for (const double most : {255, 65535}) {
    for (const std::size_t first : {startsWithIntensity ? 4 : 3, 3, 4, 6, 7}) {
      const bool isFree = !normal || first + 3 <= *normal || first >= *normal + 3;
      if (!color && first + 3 <= end && isFree && holdsColors(rows, first, most)) {
        color = first;
      }
    }
  }
  const auto from = [](std::optional<std::size_t> first) {
    return first ? std::optional(Columns::Three{*first, *first + 1, *first + 2}) : std::nullopt;
  };
  return {.count = count, .color = from(color), .normal = from(normal)};
}

}  // namespace voxpipe::xyz
