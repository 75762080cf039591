#pragma once

#include "voxpipe/geometry/triangulate.hpp"
#include "voxpipe/mesh_io/obj/obj_cleaner.hpp"

namespace voxpipe::obj {

/// An index from 1 that a face uses, kept until the length of its list is known.
struct IndexUse {
  std::int64_t index = 0;
  std::uint64_t line = 0;
};

/// A piece's geometry, with indices that count from the start of the file.
struct ParsedPiece {
  CleanPiece notes;
  Mesh mesh;  // Faces are fans; triangleMaterials is not used.
  std::vector<Fan> fans;
  /// For each of CleanPiece::materialUses, the first triangle that it applies to.
  std::vector<std::size_t> materialStarts;
  std::array<IndexUse, kListCount> highest;
  /// Whether any index counts back, so that it matters what came before the piece.
  bool countsBack = false;
  std::optional<Note> warning;
  std::optional<Note> error;
};

/// `text` holds whole statements. `before` is the length of each list ahead of the piece.
ParsedPiece parse(std::string_view text, const Counts& before);

}  // namespace voxpipe::obj
