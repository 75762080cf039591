#pragma once

#include "voxpipe/tree/traverse.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe {

/// A tree for formats whose models have at most 256 cells a side. Each named part is cut from its
/// own corner, so that what fits one model is one piece.
class Pieces {
 public:
  struct Piece {
    Box cells;  // The bounds of its voxels; or the output's box, if that is the only piece.
    std::uint32_t voxelCount = 0;
    std::uint32_t part = 0;
  };

  Pieces(const Tree& tree, const TreeOutput& output);

  /// By their parts' names.
  const std::vector<Piece>& all() const { return pieces_; }
  /// Empty for voxels that belong to no part.
  const std::string& nameOf(const Piece& piece) const { return names_[piece.part]; }

  bool holds(const Piece& piece, const Value& value) const {
    return partOf_[value.material()] == piece.part;
  }

  /// Calls `visit(Coord cell, const Value&)` for each voxel of the piece that is in `within`.
  template <class Visit>
  void forEachVoxel(const Piece& piece, const Box& within, Visit&& visit) const {
    forEachLeafIn(tree_, within, [&](Coord corner, const Slot<Leaf>& leaf, const Mask& voxels) {
      const Value* sole = leaf.soleValue();
      voxels.forEach([&](int index) {
        const Value value = sole != nullptr ? *sole : leaf.value(index);
        if (holds(piece, value)) visit(corner + slotCoord(index), value);
      });
    });
  }

 private:
  template <class Visit>
  void forEachShare(const Box& box, const Visit& visit) const;

  const Tree& tree_;
  std::vector<std::string> names_;
  std::vector<std::uint32_t> partOf_;  // For each material.
  std::vector<Piece> pieces_;
};

}  // namespace voxpipe
