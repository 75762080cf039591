#include "voxpipe/mesh_io/obj/obj_cleaner.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <glm/common.hpp>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::obj {
namespace {

/// tinyobjloader reads indices into an int.
constexpr std::int64_t kLargestIndex = 2'000'000'000;

/// Rewrites the statements that are not plain. Throws Error with the cause alone.
class Repairer {
 public:
  explicit Repairer(CleanPiece& piece) : piece_(piece) {}

  void add(const Statement& statement, std::uint32_t line) {
    line_ = line;
    const std::string& keyword = statement.keyword;
    if (keyword == "v") {
      addPosition(withoutComment(statement.rest));
    } else if (keyword == "vt") {
      addAttribute(kUvs, withoutComment(statement.rest));
    } else if (keyword == "vn") {
      addAttribute(kNormals, withoutComment(statement.rest));
    } else if (keyword == "f" || keyword == "fo") {
      addFace(withoutComment(statement.rest));
    } else if (keyword == "usemtl") {
      piece_.materialUses.push_back(
          {piece_.faceCount, {line, std::string(nameIn(statement.rest))}});
    } else if (keyword == "mtllib") {
      piece_.libraries.push_back({line, std::string(nameIn(statement.rest))});
    } else if (keyword == "p") {
      piece_.hasPoints = true;
    } else if (keyword == "l" || keyword == "curv") {
      piece_.hasLines = true;
    } else if (keyword == "surf") {
      piece_.hasLines = true;
      warn("free-form surfaces are left out; export them as polygons");
    } else if (std::ranges::any_of(keyword, [](unsigned char c) { return c < ' '; })) {
      throw Error("binary data in an OBJ file; it is damaged, or of another format");
    } else if (keyword.size() > 1 && (keyword[0] == 'v' || keyword[0] == 'f') &&
               keyword.find_first_of("-.0123456789,;", 1) == 1) {
      // Skipping it would renumber the vertices that follow.
      throw Error(fmt::format("{} needs a space after its first letter", excerpt(keyword)));
    }
  }

 private:
  void warn(std::string text) {
    if (!piece_.warning) piece_.warning = {line_, std::move(text)};
  }

  /// A comma after a number only separates it from the next.
  static std::optional<double> numberIn(std::string_view word) {
    if (word.ends_with(',')) word.remove_suffix(1);
    return parseLocalNumber(word);
  }

  void addPosition(std::string_view rest) {
    std::array<double, 7> numbers{0, 0, 0, 0, 0, 0, -1};
    std::size_t count = 0;
    for (std::string_view word; !(word = takeWord(rest)).empty(); ++count) {
      const bool isLostColor = count >= 3 && toLower(word).find("nan") != std::string::npos;
      const std::optional<double> number = isLostColor ? 0 : numberIn(word);
      if (!number) throw Error(fmt::format("{} is not a finite number", excerpt(word)));
      if (count < numbers.size()) numbers[count] = *number;
    }
    if (count < 3) throw Error(fmt::format("a vertex needs 3 coordinates, and this has {}", count));
    if (count >= 6) {
      const glm::dvec4 rgba(numbers[3], numbers[4], numbers[5], count == 7 ? numbers[6] : -1);
      piece_.colors.push_back({piece_.counts[kPositions], glm::clamp(rgba, -1.0, 255.0)});
    }
    piece_.text += fmt::format("v {} {} {}\n", numbers[0], numbers[1], numbers[2]);
    ++piece_.counts[kPositions];
  }

  /// Exporters write NaN for the normals and UVs of faces without area, which does no harm.
  void addAttribute(List list, std::string_view rest) {
    std::array<double, 3> numbers{};
    for (int i = 0; i < (list == kUvs ? 2 : 3); ++i) {
      const std::string_view word = takeWord(rest);
      const std::optional<double> number = numberIn(word);
      if (number && std::abs(*number) < 1e30) {
        numbers[i] = *number;
      } else if (list == kUvs && !(i == 1 && word.empty())) {
        warn(fmt::format("{} is not a usable texture coordinate; taking 0", excerpt(word)));
      }
    }
    piece_.text += fmt::format("{} {} {} {}\n", list == kUvs ? "vt" : "vn", numbers[0], numbers[1],
                               numbers[2]);
    ++piece_.counts[list];
  }

  void addFace(std::string_view rest) {
    std::string face = "f";
    std::size_t count = 0;
    for (std::string_view word; !(word = takeWord(rest)).empty(); ++count) {
      std::array<std::int64_t, kListCount> indices{};
      std::string_view parts = word;
      for (int list = 0; list < kListCount; ++list) {
        const std::string_view part = list == kNormals ? parts : parts.substr(0, parts.find('/'));
        parts.remove_prefix(std::min(part.size() + 1, parts.size()));
        const auto index = part.empty() && list != kPositions ? 0 : parseInteger(part);
        if (!index || *index < -kLargestIndex || *index > kLargestIndex) {
          throw Error(fmt::format("{} is not a valid corner of a face", excerpt(word)));
        }
        indices[list] = *index;
      }
      face += fmt::format(" {}/{}/{}", indices[0], indices[1], indices[2]);
    }
    if (count < 3) return warn(fmt::format("a face with {} corners is left out", count));
    (piece_.text += face) += '\n';
    piece_.faceLines.push_back(line_);
    ++piece_.faceCount;
  }

  CleanPiece& piece_;
  std::uint32_t line_ = 0;
};

}  // namespace

void clean(const Statement& statement, CleanPiece& piece) {
  try {
    Repairer(piece).add(statement, piece.lineCount + 1);
    piece.lineCount += statement.lineCount;
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kCancelled) throw;
    piece.error = {piece.lineCount + 1, error.what()};
  }
}

}  // namespace voxpipe::obj
