#include "voxpipe/ops/parts.hpp"

#include <numeric>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/disjoint_sets.hpp"
#include "voxpipe/ops/surface_share.hpp"
#include "voxpipe/tree/mask_ops.hpp"
#include "voxpipe/tree/select.hpp"
#include "voxpipe/tree/surface.hpp"
#include "voxpipe/tree/traverse.hpp"

namespace voxpipe {
namespace {

using Piece = Parts::Piece;

/// As touching, for either kind of neighbours.
Mask reachedFrom(const Mask& mask, Coord offset, Neighbours neighbours) {
  if (neighbours == Neighbours::kAll) return touching(mask, offset);
  Mask reached = shifted(mask, offset * 7);
  for (int direction = 0; direction < kDirectionCount && offset == Coord{}; ++direction) {
    reached |= shifted(mask, stepOf(direction));
  }
  return reached;
}

class PieceGraph {
 public:
  PieceGraph(const Tree& tree, Neighbours neighbours) : neighbours_(neighbours) {
    Box::cube(Coord::all(-1), 3).forEach([&](Coord step) {
      const int length = std::abs(step.x) + std::abs(step.y) + std::abs(step.z);
      if (length == 1 || (length > 1 && neighbours == Neighbours::kAll)) steps_.push_back(step);
    });
    forEachBrick(tree, [&](Coord key, const Slot<Brick>& brick) { addBrick(key, brick); });
  }

  DisjointSets link() const {
    DisjointSets sets(pieces.size());
    for (const auto& [key, brick] : bricks_) {
      throwIfCancelled();
      for (const Coord step : steps_) {
        const auto other = bricks_.find(key + step);
        if (other == bricks_.end() || !brick.starts.empty() || !other->second.starts.empty()) {
          continue;
        }
        sets.join(brick.first, other->second.first);
      }
      if (!brick.starts.empty()) linkLeaves(key, brick, sets);
    }
    return sets;
  }

  const Mask& maskOf(const Piece& piece) const {
    return piece.kind == Piece::kInLeaf ? masks[piece.mask] : kFullMask;
  }

  std::vector<Piece> pieces;
  std::vector<Mask> masks;

 private:
  struct BrickPieces {
    std::uint32_t first;
    /// Where each leaf's start, and the end; empty for a tile.
    std::vector<std::uint32_t> starts;
  };

  void addBrick(Coord key, const Slot<Brick>& brick) {
    const auto next = [&] { return static_cast<std::uint32_t>(pieces.size()); };
    if (pieces.size() > (1U << 31)) {
      throw Error(ErrorKind::kLimit, "the tree has too many pieces to be split");
    }
    BrickPieces& own = bricks_[key] = {next(), {}};
    if (brick.isTile()) return pieces.push_back({key, Piece::kBrickTile, 0});
    for (int index = 0; index < kSlotCount; ++index) {
      own.starts.push_back(next());
      const Coord leaf = key * 8 + slotCoord(index);
      Mask rest = brick[index].mask();
      if (rest.isFull()) pieces.push_back({leaf, Piece::kWholeLeaf, 0});
      while (rest.any() && !rest.isFull()) {
        pieces.push_back({leaf, Piece::kInLeaf, static_cast<std::uint32_t>(masks.size())});
        rest &= ~masks.emplace_back(firstPieceOf(rest));
      }
    }
    own.starts.push_back(next());
  }

  Mask firstPieceOf(const Mask& voxels) const {
    Mask piece;
    const auto z =
        std::ranges::find_if(voxels.words, [](std::uint64_t word) { return word != 0; }) -
        voxels.words.begin();
    piece.words[z] = voxels.words[z] & (0 - voxels.words[z]);
    for (Mask before; piece != before && piece != voxels;) {
      before = piece;
      piece = reachedFrom(piece, {}, neighbours_) & voxels;
    }
    return piece;
  }

  void linkLeaves(Coord key, const BrickPieces& brick, DisjointSets& sets) const {
    std::array<const BrickPieces*, 27> around{};
    const auto at = [&](Coord step) -> const BrickPieces*& {
      return around[13 + step.x + 3 * step.y + 9 * step.z];
    };
    Box::cube(Coord::all(-1), 3).forEach([&](Coord step) {
      if (const auto found = bricks_.find(key + step); found != bricks_.end()) {
        at(step) = &found->second;
      }
    });
    for (std::uint32_t own = brick.first; own < brick.starts.back(); ++own) {
      for (const Coord step : steps_) {
        const Coord place = (pieces[own].key & 7) + step;
        const BrickPieces* other = at(place >> 3);
        // Two leaves are linked from the earlier.
        if (other == nullptr || (!other->starts.empty() && step < Coord{})) continue;
        const bool isTile = other->starts.empty();
        const std::uint32_t end = isTile ? other->first + 1 : other->starts[slotIndex(place) + 1];
        for (std::uint32_t i = isTile ? other->first : other->starts[slotIndex(place)]; i < end;
             ++i) {
          if (sets.find(own) == sets.find(i)) continue;
          if ((reachedFrom(maskOf(pieces[i]), step, neighbours_) & maskOf(pieces[own])).any()) {
            sets.join(own, i);
          }
        }
      }
    }
  }

  Neighbours neighbours_;
  std::vector<Coord> steps_;
  std::map<Coord, BrickPieces> bricks_;
};

}  // namespace

Parts::Parts(const Tree& tree, Neighbours neighbours) : tree_(tree) {
  PieceGraph graph(tree, neighbours);
  DisjointSets sets = graph.link();
  struct Rank {
    std::uint64_t voxels = 0;
    std::uint32_t first = UINT32_MAX;
  };
  std::vector<Rank> ranks(graph.pieces.size());
  std::vector<std::uint32_t> order(graph.pieces.size());
  std::iota(order.begin(), order.end(), 0U);
  for (std::size_t step = 0; const std::uint32_t i : order) {
    throwIfCancelledAt(step++);
    Rank& rank = ranks[sets.find(i)];
    const Piece& piece = graph.pieces[i];
    rank.voxels +=
        piece.kind == Piece::kBrickTile ? 1 << 3 * kBrickShift : graph.maskOf(piece).count();
    rank.first = std::min(rank.first, i);
  }
  for (std::size_t step = 0; const std::uint32_t i : order) {
    throwIfCancelledAt(step++);
    ranks[i] = ranks[sets.find(i)];
  }
  // The sort is the longest step. If it is cancelled, `order` is dropped with whatever it holds.
  std::size_t comparisons = 0;
  std::ranges::stable_sort(order, [&](std::uint32_t a, std::uint32_t b) {
    throwIfCancelledAt(comparisons++);
    return std::pair(~ranks[a].voxels, ranks[a].first) <
           std::pair(~ranks[b].voxels, ranks[b].first);
  });
  for (std::size_t step = 0; const std::uint32_t i : order) {
    throwIfCancelledAt(step++);
    if (ranks[i].first == i) starts_.push_back(pieces_.size());
    pieces_.push_back(graph.pieces[i]);
  }
  starts_.push_back(pieces_.size());
  masks_ = std::move(graph.masks);
}

Tree Parts::take(std::size_t first, std::size_t end) const {
  Tree part(tree_.info());
  for (std::size_t step = 0; const Piece& piece : std::span(pieces_).subspan(
                                 starts_[first], starts_[end] - starts_[first])) {
    throwIfCancelledAt(step++);
    if (piece.kind == Piece::kBrickTile) {
      part.setBrick(piece.key, tree_.brick(piece.key).share());
      continue;
    }
    const Slot<Leaf> whole = tree_.leaf(piece.key);
    const Mask kept =
        piece.kind == Piece::kInLeaf ? masks_[piece.mask] | part.leaf(piece.key).mask() : kFullMask;
    LeafBuilder builder;
    if (kept != whole.mask()) whole.copyTo(builder, kept);
    part.setLeaf(piece.key, kept == whole.mask() ? whole.share() : builder.build());
  }
  return withShareOfSurface(part, tree_);
}

Tree partWithMaterial(const Tree& tree, std::uint32_t material) {
  return withShareOfSurface(
      selected(tree, [material](const Value& value) { return value.material() == material; }),
      tree);
}

}  // namespace voxpipe
