#include "voxpipe/mesh_io/obj/mtl_cleaner.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/color.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/mesh_io/common/color_range.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"
#include "voxpipe/mesh_io/obj/obj_text.hpp"

namespace voxpipe::obj {
namespace {

/// Removes up to three numbers from the front of `rest`.
std::vector<double> takeNumbers(std::string_view& rest) {
  std::vector<double> numbers;
  while (numbers.size() < 3) {
    std::string_view after = rest;
    const std::optional<double> number = parseLocalNumber(takeWord(after));
    if (!number) break;
    numbers.push_back(std::clamp(*number, -1e30, 1e30));
    rest = after;
  }
  return numbers;
}

std::optional<std::string> cleanColor(std::string_view keyword, std::string_view rest) {
  std::vector<double> parts = takeNumbers(rest);
  if (parts.size() == 1 && trim(rest).empty()) parts.resize(3, double{parts[0]});
  if (parts.size() != 3) return std::nullopt;
  const bool areWhole =
      std::ranges::all_of(parts, [](double part) { return part == std::floor(part); });
  const double largest = std::ranges::max(parts);
  const ColorRange range = guessColorRange(largest, ColorRange::kFraction,
                                           areWhole ? ColorRange::kByte : ColorRange::kFraction);
  // A lamp may be brighter than white, and keeps its hue.
  const double scale = keyword == "Ke" ? std::max(largest, 1.0) : fullBrightness(range);
  // Rounded here, so that a value halfway between two bytes does not hang on the parser's last bit.
  const auto part = [&](int i) { return toByte(parts[i] / scale) / 255.0; };
  return fmt::format("{} {} {} {}\n", keyword, part(0), part(1), part(2));
}

std::optional<float> fractionIn(std::string_view rest) {
  const std::vector<double> numbers = takeNumbers(rest);
  if (numbers.size() != 1 || numbers[0] < 0) return std::nullopt;
  return static_cast<float>(std::min(numbers[0], 1.0));
}

float brightnessIn(std::string_view rest) {
  std::vector<double> numbers = takeNumbers(rest);
  numbers.push_back(1);
  return static_cast<float>(std::ranges::max(numbers));
}

/// Removes a map's options from the front of `rest`, and returns those that matter. tinyobjloader
/// takes three words after -s or -o, even if one of them is the file's name.
std::string takeMapOptions(std::string_view& rest) {
  constexpr std::array kWithNumbers{"-s", "-o", "-t", "-mm", "-bm", "-boost", "-texres"};
  constexpr std::array kWithWord{"-clamp",   "-blendu", "-blendv",    "-cc",
                                 "-imfchan", "-type",   "-colorspace"};
  std::string options;
  for (;;) {
    std::string_view after = rest;
    const std::string option = toLower(takeWord(after));
    if (std::ranges::find(kWithNumbers, option) != kWithNumbers.end()) {
      std::vector<double> numbers = takeNumbers(after);
      numbers.resize(2, option == "-s" ? 1 : 0);
      if (option == "-s" || option == "-o") {
        options += fmt::format("{} {} {} 0 ", option, numbers[0], numbers[1]);
      }
    } else if (std::ranges::find(kWithWord, option) != kWithWord.end()) {
      const std::string word = toLower(takeWord(after));
      if (option == "-clamp" && word == "on") options += "-clamp on ";
      if (option == "-imfchan" && word.size() == 1) options += "-imfchan " + word + " ";
    } else {
      break;
    }
    rest = after;
  }
  rest = trim(rest);
  return options;
}

std::string cleanMap(std::string_view keyword, std::string_view rest) {
  std::string options = takeMapOptions(rest);
  // Some exporters put them after the name.
  for (std::size_t end = 0; (end = rest.find('-', end + 1)) != std::string_view::npos;) {
    std::string_view after = rest.substr(end);
    if (trim(rest.substr(0, end)).size() == end || rest.find('.') > end) continue;
    const std::string more = takeMapOptions(after);
    if (!after.empty()) continue;
    options += more;
    rest = trim(rest.substr(0, end));
  }
  return rest.empty() ? ""
                      : fmt::format("{} {}{}\n", keyword, options, rest.substr(0, rest.find('\0')));
}

}  // namespace

std::vector<CleanMaterial> cleanMtl(std::string_view text, std::string_view fileName) {
  std::vector<CleanMaterial> materials;
  for (std::uint64_t line = 1; !text.empty();) {
    throwIfCancelled();
    const auto [keyword, rest, lineCount] = takeStatement(text);
    if (keyword == "newmtl") materials.push_back({toValidUtf8(nameIn(rest)), {}, {}});
    if (!materials.empty()) {
      CleanMaterial& material = materials.back();
      if (keyword == "map_kd") material.text += cleanMap("map_Kd", nameIn(rest));
      if (keyword == "map_d") material.text += cleanMap("map_d", nameIn(rest));
      if (keyword == "map_ke") material.text += cleanMap("map_Ke", nameIn(rest));
      if (keyword == "map_pm") material.text += cleanMap("map_Pm", nameIn(rest));
      if (keyword == "map_pr") material.text += cleanMap("map_Pr", nameIn(rest));
      if (keyword == "ke") material.text += cleanColor("Ke", withoutComment(rest)).value_or("");
      if (keyword == "ke") material.brightness = brightnessIn(withoutComment(rest));
      if (keyword == "d") material.dissolve = fractionIn(withoutComment(rest));
      if (keyword == "tr") material.transparency = fractionIn(withoutComment(rest));
      if (keyword == "pm") material.metal = fractionIn(withoutComment(rest));
      if (keyword == "pr") material.roughness = fractionIn(withoutComment(rest));
      if (keyword == "kd") {
        const std::optional<std::string> color = cleanColor("Kd", withoutComment(rest));
        material.text += color.value_or("");
        if (!color) {
          material.warnings.push_back(fmt::format("{}:{}: Kd {} is not a colour; ignoring it",
                                                  fileName, line, excerpt(rest)));
        }
      }
    }
    line += lineCount;
  }
  return materials;
}

}  // namespace voxpipe::obj
