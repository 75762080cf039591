#include "voxpipe/mesh_io/obj/obj_piece.hpp"

#include <cmath>
#include <istream>

#include <fmt/core.h>

#include "voxpipe/mesh_io/obj/tinyobj.hpp"

namespace voxpipe::obj {
namespace {

/// tinyobjloader adds up digits in floating point, so that 0.3 and 3e-1 come out a few bits apart.
/// This restores a number of up to nine decimals, which keeps a fitted grid independent of
/// spelling.
double correctlyRounded(double parsed) {
  constexpr double kScale = 1e9;
  constexpr double kToWhole = 0x1.8p52;
  const double rounded = (parsed * kScale + kToWhole - kToWhole) / kScale;
  return std::abs(rounded - parsed) <= std::abs(parsed) * 0x1p-50 ? rounded : parsed;
}

class TextBuffer final : public std::streambuf {
 public:
  explicit TextBuffer(const std::string& text) {
    char* const begin = const_cast<char*>(text.data());
    setg(begin, begin, begin + text.size());
  }
};

class Collector {
 public:
  Collector(const CleanPiece& piece, const Counts& before) : piece_(piece), before_(before) {
    mesh().positions.reserve(piece.counts[kPositions]);
    mesh().triangles.reserve(piece.faceLines.size());
  }

  Mesh& mesh() { return parsed_.mesh; }

  void addFace(std::span<const tinyobj::index_t> corners) {
    startMaterials();
    line_ = piece_.faceLines[faceCount_++];
    const std::size_t first = mesh().triangles.size();
    addFan(corners, kPositions, &tinyobj::index_t::vertex_index, mesh().positions.size(),
           mesh().triangles);
    const auto addOptional = [&](List list, int tinyobj::index_t::*member, std::size_t count,
                                 std::vector<Corners>& triangles) {
      for (const tinyobj::index_t& corner : corners) {
        if (corner.*member == 0) return;
        if (corner.*member < 0 && before_[list] + count == 0) return warnOfAbsent(list);
      }
      triangles.resize(first, kNoCorners);
      addFan(corners, list, member, count, triangles);
    };
    addOptional(kUvs, &tinyobj::index_t::texcoord_index, mesh().uvs.size(), mesh().triangleUvs);
    addOptional(kNormals, &tinyobj::index_t::normal_index, mesh().normals.size(),
                mesh().triangleNormals);
    if (corners.size() > 3) {
      parsed_.fans.push_back(
          {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(corners.size() - 2)});
    }
  }

  ParsedPiece finish() && {
    startMaterials();
    return std::move(parsed_);
  }

 private:
  void startMaterials() {
    std::vector<std::size_t>& starts = parsed_.materialStarts;
    while (starts.size() < piece_.materialUses.size() &&
           piece_.materialUses[starts.size()].firstFace == faceCount_) {
      starts.push_back(mesh().triangles.size());
    }
  }

  void addFan(std::span<const tinyobj::index_t> corners, List list, int tinyobj::index_t::*member,
              std::size_t countInPiece, std::vector<Corners>& triangles) {
    const auto count = static_cast<std::int64_t>(before_[list] + countInPiece);
    const auto resolve = [&](const tinyobj::index_t& corner) {
      const std::int64_t written = corner.*member;
      const std::int64_t index = written < 0 ? count + written + 1 : written;
      if (index < 1) rejectIndex(written, count);
      if (index > parsed_.highest[list].index) parsed_.highest[list] = {index, line_};
      return static_cast<std::uint32_t>(index - 1);
    };
    Corners triangle{resolve(corners[0]), 0, resolve(corners[1])};
    for (const tinyobj::index_t& corner : corners.subspan(2)) {
      triangle = {triangle[0], triangle[2], resolve(corner)};
      triangles.push_back(triangle);
    }
  }

  void warnOfAbsent(List list) {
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

  const CleanPiece& piece_;
  const Counts& before_;
  ParsedPiece parsed_;
  std::size_t faceCount_ = 0;
  std::uint32_t line_ = 0;
};

}  // namespace

ParsedPiece parse(const CleanPiece& piece, const Counts& before) {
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
  callbacks.index_cb = [](void* user, tinyobj::index_t* corners, int count) {
    static_cast<Collector*>(user)->addFace({corners, static_cast<std::size_t>(count)});
  };

  Collector collector(piece, before);
  TextBuffer buffer(piece.text);
  std::istream stream(&buffer);
  tinyobj::LoadObjWithCallback(stream, callbacks, &collector);
  return std::move(collector).finish();
}

}  // namespace voxpipe::obj
