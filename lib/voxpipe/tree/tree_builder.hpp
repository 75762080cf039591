#pragma once

#include <vector>

#include "voxpipe/tree/tree.hpp"

namespace voxpipe {

/// Makes a tree from voxels in any order; a later value for a cell replaces an earlier one.
/// Voxels are packed in batches, so memory follows the tree and not their number.
class TreeBuilder {
 public:
  explicit TreeBuilder(TreeInfo info) : tree_(std::move(info)) {}

  /// Ignores the channels that the tree lacks. Throws Error for a cell beyond kCoordLimit or a
  /// material that is not in the table.
  void set(Coord cell, const Value& value);

  Tree build() &&;

 private:
  /// Voxels that came in a row, with one value, in one word of one leaf.
  struct Pending {
    Coord leaf;
    int word;
    std::uint64_t bits;
    Value value;
  };

  void flush();

  Tree tree_;
  std::vector<Pending> pending_;
};

}  // namespace voxpipe
