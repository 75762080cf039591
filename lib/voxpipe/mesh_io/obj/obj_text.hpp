#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace voxpipe::obj {

// The lexical rules that OBJ and MTL share.

struct Statement {
  std::string keyword;  // In lower case; empty for a comment or blank line.
  std::string rest;     // Trimmed, with any comment still in it.
  std::uint32_t lineCount = 0;
};

/// Removes one statement from `text`: a line, and those that backslashes join to it.
Statement takeStatement(std::string_view& text);

/// For statements of numbers, where any '#' starts a comment.
std::string_view withoutComment(std::string_view rest);

/// For names and paths, which may hold a '#', as in "Material #25": only " # " starts a comment.
std::string_view nameIn(std::string_view rest);

}  // namespace voxpipe::obj
