#include <algorithm>
#include <cmath>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/geometry/triangulate.hpp"
#include "voxpipe/mesh_io/common/color_range.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"

namespace voxpipe {
namespace {

/// What the keyword [ST][C][N][4][n]OFF announces.
struct Layout {
  bool hasUvs = false;
  bool hasColors = false;
  bool hasNormals = false;
  bool hasWeights = false;
  bool hasDimension = false;
};

bool takePrefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::string_view takeLineWithoutComment(std::string_view& text) {
  const std::string_view line = takeLine(text);
  return trim(line.substr(0, line.find('#')));
}

/// ModelNet glues the first count to the keyword, so only the letters are taken.
std::optional<Layout> takeKeyword(std::string_view& line) {
  Layout layout;
  layout.hasUvs = takePrefix(line, "ST");
  layout.hasColors = takePrefix(line, "C");
  layout.hasNormals = takePrefix(line, "N");
  layout.hasColors |= takePrefix(line, "C");
  layout.hasWeights = takePrefix(line, "4");
  layout.hasDimension = takePrefix(line, "n");
  if (!takePrefix(line, "OFF") && !takePrefix(line, "off")) return std::nullopt;
  const std::string_view rest = trim(line);
  const bool isAlone = rest.empty() || rest == "BINARY" || (rest[0] >= '0' && rest[0] <= '9');
  return isAlone ? std::optional(layout) : std::nullopt;
}

class TextNumbers {
 public:
  TextNumbers(std::string_view text, const std::string& name) : text_(text), name_(name) {}

  /// What is left of the current line, or else the next one that is not blank.
  std::string_view& line() {
    while (trim(words_).empty() && !text_.empty()) {
      words_ = takeLineWithoutComment(text_);
      ++line_;
    }
    return words_;
  }

  double real() {
    const std::string_view word = next();
    const std::optional<double> number = parseLocalNumber(word);
    if (!number) fail(fmt::format("{} is not a finite number", excerpt(word)));
    return *number;
  }

  std::int64_t integer() {
    const std::string_view word = next();
    const std::optional<std::int64_t> number = parseInteger(word);
    if (!number) fail(fmt::format("{} is not a whole number", excerpt(word)));
    return *number;
  }

  void skipEdgeCount() { words_ = {}; }

  /// The numbers that end a vertex or face: all that are left on its line.
  void readRest(std::optional<std::int64_t> /*count*/, std::vector<double>& rest) {
    rest.clear();
    for (std::string_view word; !(word = takeWord(words_)).empty();) {
      rest.push_back(parseLocalNumber(word).value_or(0));
    }
  }

  std::size_t remaining() const { return text_.size() + words_.size(); }
  bool hasMore() { return !trim(line()).empty() && words_[0] != 0; }
  [[noreturn]] void fail(std::string_view cause, ErrorKind kind = ErrorKind::kInvalidData) const {
    failAtLine(name_, line_, cause, kind);
  }

 private:
  std::string_view next() {
    const std::string_view word = takeWord(line());
    if (word.empty()) fail("truncated: the file ends before its declared vertices and faces do");
    return word;
  }

  std::string_view text_;
  std::string_view words_;
  const std::string& name_;
  std::uint64_t line_ = 0;
};

/// Big-endian, 32 bits each.
class BinaryNumbers {
 public:
  explicit BinaryNumbers(const BinaryReader& reader) : reader_(reader) {}

  double real() { return std::bit_cast<float>(word()); }
  std::int64_t integer() { return static_cast<std::int32_t>(word()); }
  void skipEdgeCount() { word(); }

  /// Without `count`, the file gives it.
  void readRest(std::optional<std::int64_t> count, std::vector<double>& rest) {
    rest.clear();
    for (std::int64_t left = count ? *count : integer(); left > 0; --left) {
      rest.push_back(finiteOrZero(real()));
    }
  }

  std::size_t remaining() const { return reader_.remaining(); }
  bool hasMore() const { return remaining() >= 4; }
  [[noreturn]] void fail(std::string_view cause, ErrorKind kind = ErrorKind::kInvalidData) const {
    reader_.fail(cause, kind);
  }

 private:
  std::uint32_t word() { return __builtin_bswap32(reader_.read<std::uint32_t>()); }

  BinaryReader reader_;
};

/// The colours of some vertices, whose range is known only at the end.
class Paint {
 public:
  void add(std::size_t vertex, const double* parts) {
    entries_.emplace_back(
        vertex, glm::vec3(finiteOrZero(parts[0]), finiteOrZero(parts[1]), finiteOrZero(parts[2])));
    largest_ = std::max({largest_, parts[0], parts[1], parts[2]});
  }

  void applyTo(Mesh& mesh) const {
    if (!entries_.empty()) mesh.colors.resize(mesh.positions.size());
    const ColorRange range = guessColorRange(largest_, ColorRange::kFraction, ColorRange::kByte);
    for (const auto& [vertex, parts] : entries_) {
      mesh.colors[vertex] = scaledToColor(parts, range);
    }
  }

 private:
  std::vector<std::pair<std::size_t, glm::vec3>> entries_;
  double largest_ = 0;
};

template <class Numbers>
class OffParser {
 public:
  OffParser(Numbers& numbers, Layout layout) : numbers_(numbers), layout_(layout) {}

  Mesh run(const std::string& name, Assets& assets) && {
    if (layout_.hasDimension) dimension_ = numbers_.integer();
    if (dimension_ != 2 && dimension_ != 3) {
      numbers_.fail(fmt::format("it has {} dimensions; only 2 and 3 are read", dimension_),
                    ErrorKind::kUnsupported);
    }
    vertexCount_ = readCount("vertices");
    const std::int64_t faceCount = readCount("faces");
    numbers_.skipEdgeCount();
    if (faceCount == 0) assets.declareCloud();
    for (std::int64_t i = 0; i < vertexCount_; ++i) {
      throwIfCancelledAt(i);
      readVertex();
    }
    for (std::int64_t i = 0; i < faceCount; ++i) {
      throwIfCancelledAt(i);
      readFace();
    }
    if (numbers_.hasMore()) assets.warn(name + ": data follows the declared faces, and is ignored");
    paint_.applyTo(mesh_);
    retriangulate(mesh_, fans_);
    return std::move(mesh_);
  }

 private:
  std::int64_t readCount(std::string_view things) {
    const std::int64_t count = numbers_.integer();
    if (count < 0) numbers_.fail(fmt::format("it declares {} {}", count, things));
    if (static_cast<std::uint64_t>(count) > std::min(numbers_.remaining(), kMaxTriangles)) {
      numbers_.fail(fmt::format("truncated: it declares {} {}, more than the file has room for",
                                count, things));
    }
    return count;
  }

  void readVertex() {
    Vec3 position(0);
    for (int axis = 0; axis < dimension_; ++axis) position[axis] = numbers_.real();
    if (layout_.hasWeights) position /= numbers_.real();
    if (!std::isfinite(position.x + position.y + position.z)) {
      numbers_.fail("a vertex is not finite");
    }
    const std::size_t normalParts = layout_.hasNormals ? dimension_ : 0;
    const std::size_t uvParts = layout_.hasUvs ? 2 : 0;
    numbers_.readRest(normalParts + (layout_.hasColors ? 4 : 0) + uvParts, rest_);
    if (layout_.hasColors && rest_.size() >= normalParts + 3 + uvParts) {
      paint_.add(mesh_.positions.size(), &rest_[normalParts]);
      hasVertexColors_ = true;
    }
    rest_.resize(std::max(rest_.size(), normalParts + uvParts));
    if (layout_.hasNormals) {
      glm::vec3& normal = mesh_.normals.emplace_back(0);
      for (int axis = 0; axis < dimension_; ++axis) normal[axis] = finiteOrZero(rest_[axis]);
    }
    if (layout_.hasUvs) {
      mesh_.uvs.emplace_back(finiteOrZero(rest_[rest_.size() - 2]), finiteOrZero(rest_.back()));
    }
    mesh_.positions.push_back(position);
  }

  void readFace() {
    corners_.clear();
    for (std::int64_t left = readCount("corners for a face"); left > 0; --left) {
      const std::int64_t vertex = numbers_.integer();
      if (vertex < 0 || vertex >= vertexCount_) {
        numbers_.fail(fmt::format("a face uses vertex {}, but there are {}, counted from 0", vertex,
                                  vertexCount_));
      }
      corners_.push_back(static_cast<std::uint32_t>(vertex));
    }
    numbers_.readRest(std::nullopt, rest_);
    if (corners_.size() < 3) return;
    if (mesh_.triangles.size() + corners_.size() > kMaxTriangles) {
      numbers_.fail(fmt::format("over the limit of {} triangles", kMaxTriangles),
                    ErrorKind::kLimit);
    }
    if (corners_.size() > 3) {
      fans_.push_back({static_cast<std::uint32_t>(mesh_.triangles.size()),
                       static_cast<std::uint32_t>(corners_.size() - 2)});
    }
    if (layout_.hasNormals) addFan(mesh_.triangleNormals);
    if (layout_.hasUvs) addFan(mesh_.triangleUvs);
    if (rest_.size() >= 3 && !hasVertexColors_) giveFaceItsOwnVertices();
    addFan(mesh_.triangles);
  }

  void giveFaceItsOwnVertices() {
    for (std::uint32_t& corner : corners_) {
      const Vec3 position = mesh_.positions[corner];
      corner = static_cast<std::uint32_t>(mesh_.positions.size());
      mesh_.positions.push_back(position);
      paint_.add(corner, rest_.data());
    }
  }

  void addFan(std::vector<Corners>& triangles) const {
    for (std::size_t i = 2; i < corners_.size(); ++i) {
      triangles.push_back({corners_[0], corners_[i - 1], corners_[i]});
    }
  }

  Numbers& numbers_;
  Layout layout_;
  std::int64_t dimension_ = 3;
  std::int64_t vertexCount_ = 0;
  bool hasVertexColors_ = false;
  Mesh mesh_;
  Paint paint_;
  std::vector<Fan> fans_;
  std::vector<std::uint32_t> corners_;
  std::vector<double> rest_;
};

}  // namespace

bool looksLikeOff(std::string_view start) {
  const std::string name;
  return takeKeyword(TextNumbers(start, name).line()).has_value();
}

Mesh readOff(ByteSource& source, Assets& assets) {
  std::string bytes = source.readAll();
  // Decoding would take the last byte of binary data for an end-of-file mark.
  if (isWideText(bytes) || !hasBinaryData(bytes)) bytes = decodeText(std::move(bytes));
  TextNumbers text(bytes, source.name());
  const std::optional<Layout> layout = takeKeyword(text.line());
  if (!layout) text.fail("it does not start with the keyword OFF");
  if (trim(text.line()) != "BINARY") return OffParser(text, *layout).run(source.name(), assets);

  BinaryReader reader(bytes, source.name());
  reader.take(text.line().data() - bytes.data());
  while (reader.read<char>() != '\n') continue;
  BinaryNumbers binary(reader);
  return OffParser(binary, *layout).run(source.name(), assets);
}

}  // namespace voxpipe
