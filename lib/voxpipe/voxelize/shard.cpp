#include "voxpipe/voxelize/shard.hpp"

#include <map>

#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxelize/raster/binning.hpp"
#include "voxpipe/voxelize/strips.hpp"

namespace voxpipe {

void validate(const Shard& shard) {
  if (shard.index < 0 || shard.index >= shard.count) {
    throw Error(ErrorKind::kInvalidOption,
                "the shard's index must be at least 0 and below the number of shards");
  }
}

KeyRange shareOfRegions(const Scene& scene) {
  const Shard shard = scene.options.shard;
  const Coord pastAll = kRegionKeys.max + Coord::all(1);
  if (shard.count == 1) return {kRegionKeys.min, pastAll};

  // A triangle costs about as much to set up as this many voxels cost to set.
  constexpr double kSetUpCost = 16;
  std::map<Coord, double> costs;
  double total = 0;
  std::vector<Coord> keys;
  const Box within = scene.options.bounds ? keysOf(scene.snapped.kept, kRegionShift) : kRegionKeys;
  for (std::size_t i = 0; i < scene.mesh.triangles.size(); ++i) {
    const Triangle triangle = scene.triangle(i);
    const double cost = kSetUpCost + glm::length(areaVector(triangle));
    listBlocks(triangle, kRegionShift, within, keys);
    for (const Coord key : keys) costs[key] += cost / static_cast<double>(keys.size());
    if (!keys.empty()) total += cost;
  }

  const auto startOf = [&](int index) {
    if (index == 0) return kRegionKeys.min;
    double before = 0;
    for (const auto& [key, cost] : costs) {
      if (index < shard.count && before + cost / 2 > total * index / shard.count) return key;
      before += cost;
    }
    return pastAll;
  };
  return {startOf(shard.index), startOf(shard.index + 1)};
}

}  // namespace voxpipe
