#pragma once

#include "voxpipe/mesh_io/obj/obj_cleaner.hpp"

namespace voxpipe::obj {

/// A line that tinyobjloader reads correctly as it is, as nearly all lines of most files are.
struct PlainLine {
  std::size_t length = 0;  // With its line end; 0 if the line is not plain.
  List list = kListCount;  // kListCount for a face.
};

namespace plain_line_detail {

inline bool isDigit(char c) { return static_cast<unsigned char>(c - '0') < 10; }

/// Each of these moves `at` past what it names, and says whether that was there.
inline bool digits(const char*& at, std::ptrdiff_t most) {
  const char* const start = at;
  while (isDigit(*at)) ++at;
  return at != start && at - start <= most;
}

inline bool one(const char*& at, char c) {
  if (*at != c) return false;
  ++at;
  return true;
}

inline bool spaces(const char*& at) {
  const char* const start = at;
  while (*at == ' ') ++at;
  return at != start;
}

/// The limits on its digits keep it finite, as a float too.
inline bool number(const char*& at) {
  one(at, '-');
  if (!digits(at, 15) || (one(at, '.') && !digits(at, 30))) return false;
  if (!one(at, 'e') && !one(at, 'E')) return true;
  if (one(at, '-')) return digits(at, 2);
  one(at, '+');
  one(at, '0');
  return digits(at, 1);
}

inline bool index(const char*& at) {
  one(at, '-');
  return digits(at, 9);
}

inline bool corner(const char*& at) {
  if (!index(at)) return false;
  if (!one(at, '/')) return true;
  if (one(at, '/')) return index(at);
  return index(at) && (!one(at, '/') || index(at));
}

}  // namespace plain_line_detail

/// There must be a line feed somewhere from `start` on.
inline PlainLine scanPlainLine(const char* const start) {
  using namespace plain_line_detail;
  const char* at = start;
  List list = kListCount;
  if (one(at, 'v')) {
    list = one(at, 't') ? kUvs : one(at, 'n') ? kNormals : kPositions;
  } else if (!one(at, 'f')) {
    return {};
  }
  std::size_t count = 0;
  for (; spaces(at) && *at != '\r' && *at != '\n'; ++count) {
    if (!(list == kListCount ? corner(at) : number(at))) return {};
  }
  one(at, '\r');
  const bool isComplete =
      list == kListCount ? count >= 3 : count == 3 || (list == kUvs && count == 2);
  if (!isComplete || !one(at, '\n')) return {};
  return {static_cast<std::size_t>(at - start), list};
}

}  // namespace voxpipe::obj
