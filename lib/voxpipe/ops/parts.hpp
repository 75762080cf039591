#pragma once

#include "voxpipe/ops/ops.hpp"

namespace voxpipe {

/// The connected parts of a tree, from that with the most voxels down; equal ones in stream order.
class Parts {
 public:
  /// The tree must outlive this.
  Parts(const Tree& tree, Neighbours neighbours);

  std::size_t count() const { return starts_.size() - 1; }
  /// The parts from `first` up to but not including `end` as one tree, with their share of the
  /// surface.
  Tree take(std::size_t first, std::size_t end) const;

  /// Voxels that are connected within one leaf, or a tile.
  struct Piece {
    Coord key;  // Of its leaf, or of its brick if that is a tile.
    enum Kind : std::uint8_t { kInLeaf, kWholeLeaf, kBrickTile } kind;
    std::uint32_t mask;  // For kInLeaf, its place in masks_.
  };

 private:
  const Tree& tree_;
  std::vector<Piece> pieces_;  // By part.
  std::vector<Mask> masks_;
  std::vector<std::size_t> starts_;
};

/// The voxels with this material, with their share of the surface.
Tree partWithMaterial(const Tree& tree, std::uint32_t material);

}  // namespace voxpipe
