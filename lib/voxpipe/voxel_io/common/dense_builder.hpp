#pragma once

#include <functional>
#include <vector>

#include "voxpipe/tree/tree.hpp"

namespace voxpipe {

/// Adds every cell of a box to a tree, in the order of a dense array. It holds eight layers, as
/// runs, so memory follows the tree and time follows the runs.
class DenseBuilder {
 public:
  /// The value for a label other than 0, which is air and leaves the tree as it is.
  using ValueOf = std::function<Value(std::uint32_t label)>;
  /// For each side.
  static constexpr std::int64_t kMaxSide = 1 << 20;

  /// `axes` run from the slowest to the fastest.
  DenseBuilder(Tree& tree, const Box& box, std::array<int, 3> axes, ValueOf valueOf);

  /// The next cells; there must be as many left.
  void add(std::uint32_t label, std::uint64_t count = 1) {
    if (label != label_) placeRun();
    label_ = label;
    count_ += count;
  }

  /// After the last cell.
  void finish() { placeRun(); }

 private:
  struct Run {
    std::int32_t begin;
    std::int32_t end;
    std::uint32_t label;
  };
  /// The runs of the rows that cross one line of leaves, without air.
  using Rows = std::array<std::vector<Run>, 64>;

  void placeRun();
  void buildSlab();
  void buildLine(Coord key, const Rows& rows);

  Tree& tree_;
  Box box_;
  int slow_;
  int middle_;
  int fast_;
  ValueOf valueOf_;
  Coord next_;
  std::uint32_t label_ = 0;
  std::uint64_t count_ = 0;
  std::map<std::int32_t, Rows> lines_;  // By their key along the middle axis.
};

}  // namespace voxpipe
