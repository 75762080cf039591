#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <glm/vec4.hpp>

namespace voxpipe::obj {

/// The three lists that faces refer to, in the order of a face's corner.
enum List { kPositions, kUvs, kNormals, kListCount };
using Counts = std::array<std::size_t, kListCount>;

/// Text with the line that it came from, counted from 1 within the piece.
struct Note {
  std::uint32_t line;
  std::string text;
};

/// A piece of an OBJ file, reduced to what tinyobjloader reads correctly, and all else beside it.
struct CleanPiece {
  /// Only v, vt, vn and f statements, one to a line, with plain finite numbers and indices.
  std::string text;
  std::uint32_t lineCount = 0;
  Counts counts{};
  std::vector<std::uint32_t> faceLines;

  struct VertexColor {
    std::size_t position;
    glm::vec4 rgba;  // As written; alpha is negative if there is none.
  };
  std::vector<VertexColor> colors;

  struct MaterialUse {
    std::size_t firstFace;
    Note name;
  };
  std::vector<MaterialUse> materialUses;
  std::vector<Note> libraries;
  bool hasPoints = false;
  bool hasLines = false;

  std::optional<Note> warning;
  /// If set, the rest of the piece was not read.
  std::optional<Note> error;
};

/// `text` holds whole statements. Reuses the memory of `piece`.
void clean(std::string_view text, CleanPiece& piece);

}  // namespace voxpipe::obj
