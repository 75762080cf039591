#include "common/values.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/command.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::app {
namespace {

[[noreturn]] void reject(std::string_view text, std::string_view expected) {
  throw OptionError(fmt::format("{} is not {}", excerpt(text), expected));
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string::npos;
       text.remove_prefix(end + 1)) {
    parts.push_back(trim(text.substr(0, end)));
  }
  parts.push_back(trim(text));
  return parts;
}

}  // namespace

int integerFrom(std::string_view text, int least, int most) {
  const std::optional<std::int64_t> number = parseInteger(text);
  if (!number || *number < least || *number > most) {
    reject(text, fmt::format("a whole number from {} to the limit of {}", least, most));
  }
  return static_cast<int>(*number);
}

double numberFrom(std::string_view text) {
  const std::optional<double> number = parseNumber(text);
  if (!number) reject(text, "a finite number");
  return *number;
}

double positiveFrom(std::string_view text) {
  const double number = numberFrom(text);
  if (number <= 0) reject(text, "above zero");
  return number;
}

double numberBetween(std::string_view text, double least, double most) {
  const double number = numberFrom(text);
  if (number < least || number > most) {
    throw OptionError(fmt::format("it must be from {} to {}", least, most));
  }
  return number;
}

Vec3 vectorFrom(std::string_view text) {
  const auto parts = partsFrom(text, ',', 3, "X,Y,Z");
  return {numberFrom(parts[0]), numberFrom(parts[1]), numberFrom(parts[2])};
}

Vec3 sidesFrom(std::string_view text) {
  const auto parts = partsFrom(text, ',', 3, "X,Y,Z");
  return {positiveFrom(parts[0]), positiveFrom(parts[1]), positiveFrom(parts[2])};
}

Box boxFrom(std::string_view text) {
  const auto parts = partsFrom(text, ',', 6, "I0,J0,K0,I1,J1,K1");
  Box box;
  for (int axis = 0; axis < 3; ++axis) {
    box.min[axis] = integerFrom(parts[axis], -kCoordLimit, kCoordLimit - 1);
    box.max[axis] = integerFrom(parts[3 + axis], -kCoordLimit, kCoordLimit - 1);
  }
  if (box.empty()) throw OptionError("the low corner comes first, on each axis");
  return box;
}

Color colorFrom(std::string_view text) {
  const std::optional<Color> color = parseColor(text);
  if (!color) reject(text, "a colour as RRGGBB");
  return *color;
}

std::size_t choiceFrom(std::string_view text, const std::vector<std::string>& choices) {
  const auto found = std::ranges::find(choices, text);
  if (found == choices.end()) reject(text, "one of " + joined(choices, ", "));
  return static_cast<std::size_t>(found - choices.begin());
}

std::vector<std::string> choicesFrom(std::string_view text,
                                     const std::vector<std::string>& choices) {
  std::vector<std::string> chosen;
  for (const std::string_view word : split(text, ',')) {
    chosen.push_back(choices[choiceFrom(word, choices)]);
  }
  return chosen;
}

std::uint64_t sizeFrom(std::string_view text) {
  const std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
  const std::string unit = toLower(trim(text.substr(end)));
  const std::size_t power = unit.empty() ? 0 : std::string_view("bkmgt").find(unit[0]);
  const bool isKnown =
      unit.size() <= 1 || (power > 0 && (unit.substr(1) == "b" || unit.substr(1) == "ib"));
  const std::optional<double> number = parseNumber(text.substr(0, end));
  if (!number || power == std::string_view::npos || !isKnown) {
    reject(text, "a size, such as 500M or 2G");
  }
  return static_cast<std::uint64_t>(
      std::min(std::ldexp(*number, 10 * static_cast<int>(power)), 0x1p63));
}

ChannelSet channelsFrom(std::string_view text, const std::vector<Channel>& allowed) {
  std::vector<std::string> names;
  names.reserve(allowed.size());
  for (const Channel channel : allowed) names.emplace_back(nameOf(channel));
  ChannelSet channels;
  for (const std::string_view name : split(text, ',')) {
    channels.add(allowed[choiceFrom(name, names)]);
  }
  return channels;
}

std::vector<std::string> wordsFrom(std::string_view text) {
  std::vector<std::string> words;
  bool isInWord = false;
  char quote = 0;
  for (const char letter : text) {
    if (quote == 0 && trim(std::string_view(&letter, 1)).empty()) {
      isInWord = false;
      continue;
    }
    if (!std::exchange(isInWord, true)) words.emplace_back();
    if (quote == 0 && (letter == '\'' || letter == '"')) {
      quote = letter;
    } else if (letter == quote) {
      quote = 0;
    } else {
      words.back() += letter;
    }
  }
  if (quote != 0) throw OptionError("a quote in it is not closed");
  return words;
}

std::vector<std::string_view> partsFrom(std::string_view text, char separator, std::size_t count,
                                        std::string_view form) {
  std::vector<std::string_view> parts = split(text, separator);
  if (parts.size() != count) reject(text, fmt::format("of the form {}", form));
  return parts;
}

}  // namespace voxpipe::app
