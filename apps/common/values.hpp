#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "voxpipe/core/color.hpp"
#include "voxpipe/core/vector.hpp"
#include "voxpipe/tree/value.hpp"

// Readers of option values. Each takes the whole text, or throws OptionError.

namespace voxpipe::app {

int integerFrom(std::string_view text, int least, int most);
double numberFrom(std::string_view text);
double positiveFrom(std::string_view text);
/// Bytes, with any of K, M, G or T for powers of 1024.
std::uint64_t sizeFrom(std::string_view text);
/// From `least` to `most`.
double numberBetween(std::string_view text, double least, double most);
Vec3 vectorFrom(std::string_view text);
/// Three lengths above zero.
Vec3 sidesFrom(std::string_view text);
/// The cells from the first corner to the second.
Box boxFrom(std::string_view text);
Color colorFrom(std::string_view text);

/// The text's place among `choices`.
std::size_t choiceFrom(std::string_view text, const std::vector<std::string>& choices);

/// A list of names of `allowed`, separated by commas.
ChannelSet channelsFrom(std::string_view text, const std::vector<Channel>& allowed);

/// A list of them, separated by commas.
std::vector<std::string> choicesFrom(std::string_view text,
                                     const std::vector<std::string>& choices);

/// Splits at blanks, as a shell does. Single or double quotes keep a word with blanks together.
std::vector<std::string> wordsFrom(std::string_view text);

/// Exactly `count` parts; `form` shows what is expected.
std::vector<std::string_view> partsFrom(std::string_view text, char separator, std::size_t count,
                                        std::string_view form);

}  // namespace voxpipe::app
