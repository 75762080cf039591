#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "voxpipe/core/grid.hpp"
#include "voxpipe/tree/branch.hpp"

namespace voxpipe {

/// What is known of a material beside its name.
struct MaterialDetails {
  MaterialProperties properties;
  /// In UTF-8: the named part of a voxel editor's scene that its voxels belong to, if any.
  std::string part{};
  /// Its place in TreeInfo::voxPalette, from 1; or 0.
  std::uint8_t slot = 0;

  friend bool operator==(const MaterialDetails&, const MaterialDetails&) = default;
};

/// All that a tree has beside its voxels.
struct TreeInfo {
  Grid grid;
  ChannelSet channels;
  /// UTF-8, sorted by bytes, without repeats. The first is the empty name, for voxels that have
  /// none.
  std::vector<std::string> materials{""};
  /// One for each material; or none, if they would all be the default.
  std::vector<MaterialDetails> details{};
  /// Empty, or the chunks of a MagicaVoxel file that describe its palette, as they stood there.
  std::string voxPalette{};

  MaterialDetails detailsOf(std::size_t material) const {
    return details.empty() ? MaterialDetails{} : details[material];
  }

  friend bool operator==(const TreeInfo&, const TreeInfo&) = default;
};

/// Throws Error unless the grid is valid and the materials are as described above.
void validate(const TreeInfo& info);

/// `value` with defaults in the channels that such a tree lacks. Throws Error for a material that
/// is not in its table.
Value fitted(const Value& value, const TreeInfo& info);

/// A sparse, unbounded set of voxels. A copy shares every node, so it serves as a snapshot.
/// Any number of threads may read a tree while none changes it.
class Tree {
 public:
  Tree() = default;
  /// Throws Error as validate does.
  explicit Tree(TreeInfo info);

  const TreeInfo& info() const { return info_; }
  void setGrid(const Grid& grid);
  /// By key, in stream order. None is null.
  const std::map<Coord, RegionRef>& regions() const { return regions_; }
  bool empty() const { return regions_.empty(); }

  Slot<Region> region(Coord key) const;
  Slot<Brick> brick(Coord key) const { return region(key >> 3)[slotIndex(key)]; }
  Slot<Leaf> leaf(Coord key) const { return brick(key >> 3)[slotIndex(key)]; }

  // Each replaces all that the node spans; null empties it. The node's values must be
  // fitted to the tree.
  void setRegion(Coord key, RegionRef node);
  void setBrick(Coord key, BrickRef node);
  void setLeaf(Coord key, LeafRef node);

  /// Calls `visit` for each voxel, tiles included: by region, brick, leaf and cell, each in order.
  void forEachVoxel(const std::function<void(Coord cell, const Value& value)>& visit) const;

  /// Compares content.
  friend bool operator==(const Tree& a, const Tree& b);

 private:
  friend class ReadAccessor;

  /// Changes whenever the tree does, by assignment or a move too, which tells accessors to look
  /// again.
  struct Revision {
    std::uint64_t number = 0;
    Revision() = default;
    Revision(const Revision& /*other*/) noexcept {}
    // NOLINTNEXTLINE(bugprone-unhandled-self-assignment)
    Revision& operator=(const Revision& /*other*/) noexcept {
      ++number;
      return *this;
    }
    Revision(Revision&& other) noexcept { ++other.number; }
    Revision& operator=(Revision&& other) noexcept {
      ++number;
      ++other.number;
      return *this;
    }
  };

  template <class Change>
  void editBrick(Coord key, Change&& change);

  TreeInfo info_;
  std::map<Coord, RegionRef> regions_;
  Revision revision_;
};

/// Calls `visit` for each voxel of the region at `key`, in the order of Tree::forEachVoxel.
void forEachVoxel(Coord key, const Region& region,
                  const std::function<void(Coord cell, const Value& value)>& visit);

}  // namespace voxpipe
