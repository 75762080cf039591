#pragma once

#include <optional>
#include <span>
#include <vector>

#include "voxpipe/voxelize/inside/bodies.hpp"
#include "voxpipe/voxelize/raster/raster.hpp"

namespace voxpipe {

/// Moves along a column of bricks in +x, keeping the winding number of each of its rows.
class WindingSweep {
 public:
  using Windings = std::array<std::int32_t, BrickRows::kCount>;

  /// Forgets the last column. Add the new one's crossings, with x in cells, then call start.
  std::vector<Crossing>& reset();
  /// Makes the crossings from `first` on, which are all those of one body, count as its role says.
  void applyRole(std::size_t first, Role role);
  /// A cell is inside where its winding number is positive, or with `fillsNegative` not zero.
  void start(bool fillsNegative);

  /// The x key of the next brick that has a crossing.
  std::optional<std::int32_t> nextBrick() const;

  /// Moves through the brick with this x key, which must not lie past nextBrick().
  void pass(std::int32_t brick);

  /// The cells of that brick that are inside.
  const BrickRows& inside() const { return inside_; }

  /// Sets `rows` to the cells of that brick with a winding number of 2 or more in size.
  void findOverlaps(BrickRows& rows) const;

  /// The winding number of each cell of that brick, by x and then by row.
  void listWindings(std::vector<Windings>& slices) const;

  /// For the first row at the brick's far end, and so for any empty stretch that follows.
  bool isInsideAfter() const { return inside_.rows[0] >> 63 != 0; }

 private:
  /// The result is in `crossings` or in spare_.
  std::span<const Crossing> sortByX(std::span<Crossing> crossings);

  std::vector<Crossing> crossings_;
  std::vector<Crossing> spare_;
  std::span<const Crossing> sorted_;
  std::size_t brickStart_ = 0;  // The crossings of the last brick are [brickStart_, next_).
  std::size_t next_ = 0;
  Windings windings_{};
  Windings ofBody_{};  // All zero between calls of applyRole.
  bool fillsNegative_ = true;
  BrickRows inside_;
};

}  // namespace voxpipe
