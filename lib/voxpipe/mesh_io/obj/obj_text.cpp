#include "voxpipe/mesh_io/obj/obj_text.hpp"

#include "voxpipe/core/text.hpp"

namespace voxpipe::obj {
namespace {

using namespace std::string_view_literals;

/// No-break spaces come from pasting, and byte-order marks in the middle from joining files.
std::string withPlainSpaces(std::string_view line) {
  std::string plain;
  plain.reserve(line.size());
  while (!line.empty()) {
    const std::size_t odd = line.starts_with("\xc2\xa0"sv)       ? 2
                            : line.starts_with("\xef\xbb\xbf"sv) ? 3
                                                                 : 0;
    plain += odd > 0 ? ' ' : line.front();
    line.remove_prefix(odd > 0 ? odd : 1);
  }
  // Some writers end a file with zeros, or with a DOS end-of-file mark.
  plain.erase(plain.find_last_not_of("\0\x1a \t"sv) + 1);
  return plain;
}

/// A name may itself end in a backslash: as a Windows folder, or in the second byte of a Shift-JIS
/// or Big5 character. So after a name, one joins lines only if it stands apart.
bool goesOn(std::string_view joined, std::size_t lastLine) {
  if (!joined.ends_with('\\') || joined.find('#', lastLine) != std::string::npos) return false;
  if (lastLine > 0 || joined.ends_with(" \\") || joined.ends_with("\t\\")) return true;
  const std::string keyword = toLower(takeWord(joined));
  return keyword != "o" && keyword != "g" && keyword != "usemtl" && keyword != "newmtl";
}

}  // namespace

Statement takeStatement(std::string_view& text) {
  Statement statement;
  std::string joined = withPlainSpaces(takeLine(text));
  statement.lineCount = 1;
  if (trim(joined).starts_with('#')) return statement;
  for (std::size_t lastLine = 0; goesOn(joined, lastLine); ++statement.lineCount) {
    joined.back() = ' ';
    if (text.empty()) break;
    lastLine = joined.size();
    joined += withPlainSpaces(takeLine(text));
  }
  std::string_view rest = joined;
  statement.keyword = toLower(takeWord(rest));
  statement.rest = trim(rest);
  return statement;
}

std::string_view withoutComment(std::string_view rest) {
  return trim(rest.substr(0, rest.find('#')));
}

std::string_view nameIn(std::string_view rest) {
  return trim(rest.substr(0, std::min(rest.find(" # "), rest.find("\t# "))));
}

}  // namespace voxpipe::obj
