#include "voxpipe/voxel_io/common/formats.hpp"

#include <algorithm>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe {

std::string gridNote(const Grid& grid) {
  const Vec3 origin = grid.origin + 0.0;
  return fmt::format("voxpipe-grid {} {} {} {}", grid.size, origin.x, origin.y, origin.z);
}

std::optional<Grid> parseGridNote(std::string_view note) {
  if (takeWord(note) != "voxpipe-grid") return std::nullopt;
  Grid grid;
  for (double* number : {&grid.size, &grid.origin.x, &grid.origin.y, &grid.origin.z}) {
    const std::optional<double> parsed = parseLocalNumber(takeWord(note));
    if (!parsed) return std::nullopt;
    *number = *parsed;
  }
  return grid.isValid() ? std::optional(grid) : std::nullopt;
}

bool resemblesColor(std::string_view word) {
  if (!word.starts_with('#')) return false;
  const std::size_t digits = word.size() - 1;
  const auto strays = std::ranges::count_if(
      toLower(word.substr(1)), [](char c) { return (c < '0' || c > '9') && (c < 'a' || c > 'f'); });
  return digits == 6 ? strays <= 1 : (digits == 3 || digits == 8) && strays == 0;
}

Coord importedCell(const std::array<std::int64_t, 3>& cell, std::string_view name,
                   std::uint64_t offset) {
  try {
    return requireInRange(cell[0], cell[1], cell[2]);
  } catch (const Error& error) {
    failAtOffset(name, offset, error.what(), error.kind());
  }
}

void requireAtMost(double amount, double limit, std::string_view what, std::string_view subject,
                   std::string_view remedy) {
  if (amount <= limit) return;
  throw Error(ErrorKind::kLimit,
              fmt::format("{} would have {:.0f} {}, over the limit of {:.0f}; use lod, {}", subject,
                          amount, what, limit, remedy));
}

void requireAtMost(double amount, double limit, std::string_view what, const TreeOutput& output) {
  // Writers call this in loops, so the subject is put into words only for an error.
  if (amount <= limit) return;
  const std::string file = output.path == "-" ? "standard output" : output.path.string();
  requireAtMost(amount, limit, what, fmt::format("{}: as {} it", file, output.format),
                "or write .svt");
}

Box denseBoundsOf(const Tree& tree, const TreeOutput& output) {
  return output.box ? *output.box : tree.empty() ? Box::cube({}, 1) : boundsOf(tree);
}

}  // namespace voxpipe
