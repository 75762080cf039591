#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <glm/vec4.hpp>

#include "voxpipe/mesh_io/obj/obj_scanner.hpp"
#include "voxpipe/mesh_io/obj/obj_text.hpp"

namespace voxpipe::obj {

using Counts = std::array<std::size_t, kListCount>;

/// Text with the line that it came from, counted from 1 within the piece.
struct Note {
  std::uint32_t line;
  std::string text;
};

/// What a piece of an OBJ file holds beside its geometry, and what of that is yet to be parsed.
struct CleanPiece {
  /// For tinyobjloader: v, vt, vn and f statements in a form that it reads correctly, and the line
  /// of each face.
  std::string text;
  std::vector<std::uint32_t> faceLines;

  std::uint32_t lineCount = 0;
  Counts counts{};
  std::size_t faceCount = 0;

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

/// Adds a statement that is not plain, at the next line.
void clean(const Statement& statement, CleanPiece& piece);

}  // namespace voxpipe::obj
