#pragma once

#include <optional>
#include <span>
#include <vector>

#include "voxpipe/voxelize/raster/raster.hpp"

namespace voxpipe {

/// Moves along a column of bricks in +x, keeping the winding number of each of its rows.
class WindingSweep {
 public:
  using Windings = std::array<std::int32_t, BrickRows::kCount>;

  /// Forgets the last column. Add the new one's crossings, with x in cells, then call start.
  std::vector<Crossing>& reset();
  void start();

  /// The x key of the next brick that has a crossing.
  std::optional<std::int32_t> nextBrick() const;

  /// Moves through the brick with this x key, which must not lie past nextBrick().
  void pass(std::int32_t brick);

  /// The cells of that brick whose winding number is not zero.
  const BrickRows& inside() const { return inside_; }

  /// The winding number of each cell of that brick, by x and then by row.
  void listWindings(std::vector<Windings>& slices) const;

  /// That of the first row at the brick's far end, and so of any empty stretch that follows.
  std::int32_t windingAfter() const { return windings_[0]; }

 private:
  std::vector<Crossing> crossings_;
  std::vector<Crossing> spare_;
  std::size_t brickStart_ = 0;  // The crossings of the last brick are [brickStart_, next_).
  std::size_t next_ = 0;
  Windings windings_{};
  BrickRows inside_;
};

}  // namespace voxpipe
