#include "voxpipe/mesh_io/obj/obj_piece.hpp"

#include <istream>
#include <utility>

#include <glm/common.hpp>

#include "voxpipe/core/format.hpp"
#include "voxpipe/mesh_io/obj/tinyobj.hpp"

namespace voxpipe::obj {
namespace {

class TextBuffer final : public std::streambuf {
 public:
  explicit TextBuffer(const std::string& text) {
    char* const begin = const_cast<char*>(text.data());
    setg(begin, begin, begin + text.size());
  }
};

class Collector {
 public:
  explicit Collector(const Counts& before) : before_(before) {}

  ParsedPiece run(std::string_view text) && {
    // A plain line is known to end in time only if a line end follows it somewhere.
    const std::size_t unterminated = text.size() - (text.rfind('\n') + 1);
    LineScanner line;
    while (!text.empty() && !piece_.error) {
      if (const char* next = text.size() > unterminated ? line.scan(text.data()) : nullptr) {
        if (!piece_.text.empty()) parseCleaned();
        addPlain(line);
        text.remove_prefix(static_cast<std::size_t>(next - text.data()));
      } else {
        clean(takeStatement(text), piece_);
      }
    }
    if (!piece_.text.empty()) parseCleaned();
    startMaterials();
    return std::move(parsed_);
  }

 private:
  Mesh& mesh() { return parsed_.mesh; }

  void addPlain(const LineScanner& line) {
    ++piece_.lineCount;
    if (line.list == kListCount) {
      ++piece_.faceCount;
      return addFace(std::span(line.corners).first(line.count), piece_.lineCount);
    }
    const auto& [x, y, z, r, g, b] = line.numbers;
    if (line.count == 6) {
      piece_.colors.push_back(
          {piece_.counts[kPositions], glm::clamp(glm::dvec4(r, g, b, -1), -1.0, 255.0)});
    }
    // Adding zero drops the sign of a zero, as correctlyRounded does.
    if (line.list == kPositions) mesh().positions.emplace_back(x + 0.0, y + 0.0, z + 0.0);
    if (line.list == kUvs) mesh().uvs.emplace_back(x, y);
    if (line.list == kNormals) mesh().normals.emplace_back(x, y, z);
    ++piece_.counts[line.list];
  }

  void parseCleaned() {
    // The callbacks, unlike LoadObj, take faces of any size and leave the indices as written.
    tinyobj::callback_t callbacks;
    callbacks.vertex_cb = [](void* user, double x, double y, double z, double /*w*/) {
      static_cast<Collector*>(user)->mesh().positions.emplace_back(
          correctlyRounded(x), correctlyRounded(y), correctlyRounded(z));
    };
    callbacks.texcoord_cb = [](void* user, double u, double v, double /*w*/) {
      static_cast<Collector*>(user)->mesh().uvs.emplace_back(u, v);
    };
    callbacks.normal_cb = [](void* user, double x, double y, double z) {
      static_cast<Collector*>(user)->mesh().normals.emplace_back(x, y, z);
    };
    callbacks.index_cb = [](void* user, tinyobj::index_t* indices, int count) {
      std::vector<Corner> corners(static_cast<std::size_t>(count));
      for (int i = 0; i < count; ++i) {
        corners[i] = {indices[i].vertex_index, indices[i].texcoord_index, indices[i].normal_index};
      }
      Collector& self = *static_cast<Collector*>(user);
      self.addFace(corners, self.piece_.faceLines[self.cleanedFaces_++]);
    };
    TextBuffer buffer(piece_.text);
    std::istream stream(&buffer);
    tinyobj::LoadObjWithCallback(stream, callbacks, this);
    piece_.text.clear();
  }

  void addFace(std::span<const Corner> corners, std::uint32_t line) {
    startMaterials();
    ++faceCount_;
    line_ = line;
    const std::size_t first = mesh().triangles.size();
    addFan(corners, kPositions, mesh().positions.size(), mesh().triangles);
    const auto addOptional = [&](List list, std::size_t count, std::vector<Corners>& triangles) {
      for (const Corner& corner : corners) {
        if (corner[list] == 0) return;
        if (corner[list] < 0 && before_[list] + count == 0) return warnOfAbsent(list);
      }
      triangles.resize(first, kNoCorners);
      addFan(corners, list, count, triangles);
    };
    addOptional(kUvs, mesh().uvs.size(), mesh().triangleUvs);
    addOptional(kNormals, mesh().normals.size(), mesh().triangleNormals);
    if (corners.size() > 3) {
      parsed_.fans.push_back(
          {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(corners.size() - 2)});
    }
  }

  void startMaterials() {
    std::vector<std::size_t>& starts = parsed_.materialStarts;
    while (starts.size() < piece_.materialUses.size() &&
           piece_.materialUses[starts.size()].firstFace == faceCount_) {
      starts.push_back(mesh().triangles.size());
    }
  }

  void addFan(std::span<const Corner> corners, List list, std::size_t countInPiece,
              std::vector<Corners>& triangles) {
    const auto count = static_cast<std::int64_t>(before_[list] + countInPiece);
    const auto resolve = [&](const Corner& corner) {
      std::int64_t index = corner[list];
      if (index < 1) index = countBack(index, count);
      if (index > parsed_.highest[list].index) parsed_.highest[list] = {index, line_};
      return static_cast<std::uint32_t>(index - 1);
    };
    const std::uint32_t hub = resolve(corners[0]);
    std::uint32_t last = resolve(corners[1]);
    for (const Corner& corner : corners.subspan(2)) {
      Corners& triangle = triangles.emplace_back();
      triangle[0] = hub;
      triangle[1] = last;
      triangle[2] = last = resolve(corner);
    }
  }

  std::int64_t countBack(std::int64_t written, std::int64_t count) {
    parsed_.countsBack = true;
    if (written == 0 || count + written < 0) rejectIndex(written, count);
    return count + written + 1;
  }

  void warnOfAbsent(List list) {
    parsed_.countsBack = true;
    if (parsed_.warning) return;
    parsed_.warning = {line_,
                       fmt::format("a face uses {}, but none come before it; going on without them",
                                   list == kUvs ? "texture coordinates" : "normals")};
  }

  void rejectIndex(std::int64_t written, std::int64_t count) {
    if (parsed_.error) return;
    parsed_.error = {
        line_, written == 0 ? "a face uses vertex 0, but OBJ counts from 1"
                            : fmt::format("index {} reaches back past the {} that come before it",
                                          written, count)};
  }

  const Counts& before_;
  ParsedPiece parsed_;
  CleanPiece& piece_ = parsed_.notes;
  std::size_t cleanedFaces_ = 0;
  std::size_t faceCount_ = 0;
  std::uint32_t line_ = 0;
};

}  // namespace

ParsedPiece parse(std::string_view text, const Counts& before) {
  return Collector(before).run(text);
}

}  // namespace voxpipe::obj
