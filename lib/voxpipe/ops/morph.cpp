#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/ops/ops.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/neighbourhood.hpp"
#include "voxpipe/tree/surface.hpp"
#include "voxpipe/tree/window.hpp"

namespace voxpipe {
namespace {

/// Grows or shrinks by one cell in each of some directions.
struct Step {
  bool grows;
  unsigned directions;  // One bit for each.

  /// The slots that have a neighbour set, if `needsAll` is false, or all of them.
  template <class Node, class MaskOf>
  Mask withNeighbours(const Neighbourhood<Node>& nodes, bool needsAll, MaskOf&& maskOf) const {
    const Mask& own = maskOf(nodes.centre());
    Mask result = own;
    forEachBit(directions, [&](int direction) {
      const Mask beside = withNeighbour(own, maskOf(nodes.at(stepOf(direction))), direction);
      result = needsAll ? result & beside : result | beside;
    });
    return result;
  }

  LeafRef operator()(const Neighbourhood<Leaf>& leaves) const {
    const Slot<Leaf>& own = leaves.centre();
    const Mask result = withNeighbours(
        leaves, !grows, [](const Slot<Leaf>& leaf) -> const Mask& { return leaf.mask(); });
    if (result == own.mask()) return own.share();

    LeafBuilder builder;
    own.copyTo(builder, result);
    forEachBit(grows ? directions : 0, [&](int direction) {
      const Coord step = stepOf(direction);
      own.copyTo(builder, shifted(~builder.mask(), step), -step);
      leaves.at(step).copyTo(builder, shifted(~builder.mask(), step * -7), step * 7);
    });
    return builder.build();
  }

  template <class Child>
  Ref<Branch<Child>> operator()(const Neighbourhood<Branch<Child>>& nodes) const {
    using Member = Slot<Branch<Child>>;
    const Member& own = nodes.centre();
    const Mask reached =
        grows ? withNeighbours(nodes, false,
                               [](const Member& node) -> const Mask& { return node.mask(); })
              : own.mask();
    const Mask safeTiles =
        grows ? own.tileMask() : withNeighbours(nodes, true, [](const Member& node) -> const Mask& {
          return node.tileMask();
        });

    BranchBuilder<Branch<Child>> builder;
    own.copyTo(builder.tiles(), safeTiles);
    addChildren(builder, reached & ~safeTiles,
                [&](int index) { return (*this)(nodes.around(index)); });
    return builder.build();
  }
};

void requireSteps(int steps, int limit) {
  if (steps < 0 || steps > limit) {
    throw Error(
        ErrorKind::kInvalidOption,
        fmt::format("a distance of {} cells is outside the limits of 0 to {}", steps, limit));
  }
}

Tree repeat(Tree tree, bool grows, int steps, Neighbours neighbours, const Progress& progress) {
  requireSteps(steps, kMaxMorphSteps);
  tree = withoutSurface(std::move(tree));
  // A step to all 26 neighbours is one along each axis in turn.
  const auto passes = neighbours == Neighbours::kFaces ? std::vector{0b111111U}
                                                       : std::vector{0b11U, 0b1100U, 0b110000U};
  for (int i = 0; i < steps && !tree.empty(); ++i) {
    progress(static_cast<double>(i) / steps);
    for (const unsigned directions : passes) {
      const TreeInfo info = tree.info();
      tree = collect(mapWindow(streamOf(std::move(tree)), info, kAdjacentRegions,
                               [&](const Tree& window, Coord key) {
                                 return Step{grows, directions}(regionsAround(window, key));
                               }));
    }
  }
  return tree;
}

}  // namespace

Tree dilate(Tree tree, int steps, Neighbours neighbours, const Progress& progress) {
  return repeat(std::move(tree), true, steps, neighbours, progress);
}

Tree erode(Tree tree, int steps, Neighbours neighbours, const Progress& progress) {
  return repeat(std::move(tree), false, steps, neighbours, progress);
}

Tree hollow(const Tree& tree, int thickness, Neighbours neighbours, const Progress& progress) {
  return csg(SetOperation::kSubtract, withoutSurface(tree),
             erode(tree, thickness, neighbours, progress));
}

Tree extrude(Tree tree, int direction, int length) {
  requireSteps(length, kMaxExtrusion);
  if (direction < 0 || direction >= kDirectionCount) {
    throw Error(ErrorKind::kInvalidOption, "a direction must be from 0 to 5");
  }
  tree = withoutSurface(std::move(tree));
  // Each union doubles the length, and its left operand has the nearer source.
  for (int done = 0; done < length;) {
    const int more = std::min(done + 1, length - done);
    tree = csg(SetOperation::kUnion, tree,
               collect(translate(streamOf(tree), stepOf(direction) * more)));
    done += more;
  }
  return tree;
}

}  // namespace voxpipe
