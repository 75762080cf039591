#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/geometry/image.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kMaxPaletteSize = 1 << 16;

/// Each pixel of a single row is an entry. In a larger picture of swatches, each colour is.
std::vector<Color> colorsOf(const Image& image) {
  std::vector<Color> colors;
  std::vector<bool> isListed(1 << 24);
  for (const Color pixel : image.pixels) {
    auto listed = isListed[std::bit_cast<std::uint32_t>(pixel) & 0xffffff];
    if (pixel.a > 0 && (image.height == 1 || !listed)) colors.push_back(opaque(pixel));
    if (pixel.a > 0) listed = true;
  }
  return colors;
}

std::optional<Color> parseGimpLine(std::string_view line) {
  Color color;
  for (std::uint8_t* part : {&color.r, &color.g, &color.b}) {
    const std::optional<std::int64_t> number = parseInteger(takeWord(line));
    if (!number || *number < 0 || *number > 255) return std::nullopt;
    *part = static_cast<std::uint8_t>(*number);
  }
  return color;
}

std::vector<Color> colorsOf(std::string_view text, const std::string& name) {
  const bool isGimp = toLower(trim(text).substr(0, 4)) == "gimp";
  std::vector<Color> colors;
  for (std::uint64_t number = 1; !text.empty(); ++number) {
    const std::string_view line = trim(takeLine(text));
    std::string_view words = line;
    const std::string first = toLower(takeWord(words));
    const std::optional<Color> color = isGimp ? parseGimpLine(line) : parseColor(first);
    const bool isHeading = isGimp && (first == "gimp" || first.find(':') != std::string::npos);
    const bool isComment =
        line.starts_with(';') || (line.starts_with('#') && (isGimp || !resemblesColor(first)));
    if (color && !isGimp && parseColor(takeWord(words))) {
      failAtLine(name, number, fmt::format("{} has more than one colour", excerpt(line)));
    } else if (color) {
      colors.push_back(*color);
    } else if (!line.empty() && !isComment && !isHeading) {
      failAtLine(
          name, number,
          fmt::format("{} is not a colour as {}", excerpt(line), isGimp ? "R G B" : "rrggbb"));
    }
  }
  return colors;
}

}  // namespace

std::vector<Color> readPalette(ByteSource& source) {
  const std::string bytes = source.readAll();
  const std::string text = decodeText(bytes);
  std::vector<Color> colors = hasBinaryData(text) ? colorsOf(decodeImage(bytes, source.name()))
                                                  : colorsOf(text, source.name());
  if (colors.empty()) throw Error(source.name() + ": the palette has no colours");
  if (colors.size() > kMaxPaletteSize) {
    throw Error(ErrorKind::kLimit,
                fmt::format("{}: {} colours are over the limit of {} for a palette", source.name(),
                            colors.size(), kMaxPaletteSize));
  }
  return colors;
}

}  // namespace voxpipe
