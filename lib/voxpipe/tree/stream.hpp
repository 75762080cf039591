#pragma once

#include <memory>
#include <optional>

#include "voxpipe/tree/tree.hpp"

namespace voxpipe {

struct PlacedRegion {
  Coord key;
  RegionRef region;  // Never null.
};

/// A tree that is handed over region by region, so that it never has to be in memory at once.
/// Readers and voxelizers are streams, operations turn streams into streams, and writers and
/// meshers use them up.
class RegionStream {
 public:
  virtual ~RegionStream() = default;

  const TreeInfo& info() const { return info_; }

  /// The next region in key order; nothing at the end, and on every call after it.
  /// Damage may come to light only at the end, so always read that far.
  virtual std::optional<PlacedRegion> next() = 0;

 protected:
  explicit RegionStream(TreeInfo info) : info_(std::move(info)) {}

 private:
  TreeInfo info_;
};

using Stream = std::unique_ptr<RegionStream>;

/// The same regions under another header; `change`, if given, is applied to each.
Stream mapRegions(Stream input, TreeInfo info,
                  std::function<RegionRef(const PlacedRegion&)> change = {});

/// The stream of `make(key)` for each key that `nextKey` gives, in order; null means empty.
/// Throws Error if a region falls beyond kCoordLimit.
Stream generateRegions(TreeInfo info, std::function<std::optional<Coord>()> nextKey,
                       std::function<RegionRef(Coord key)> make);

Stream streamOf(Tree tree);
Tree collect(const Stream& stream);
/// Reads to the end and keeps nothing.
void drain(const Stream& stream);

}  // namespace voxpipe
