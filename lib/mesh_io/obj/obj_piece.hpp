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
  Mesh mesh;  // Faces are fans; triangleMaterials is not used.
  std::vector<Fan> fans;
  /// For each of CleanPiece::materialUses, the first triangle that it applies to.
  std::vector<std::size_t> materialStarts;
  std::array<IndexUse, kListCount> highest;
  std::optional<Note> warning;
  std::optional<Note> error;
};

/// Parses a piece with tinyobjloader. `before` is the length of each list ahead of the piece.
ParsedPiece parse(const CleanPiece& piece, const Counts& before);

}  // namespace voxpipe::obj
