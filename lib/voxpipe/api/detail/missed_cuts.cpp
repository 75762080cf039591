#include "voxpipe/api/detail/missed_cuts.hpp"

#include "voxpipe/core/format.hpp"
#include "voxpipe/surface/lattice.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe::api {
namespace {

/// A number that any cut is all but sure to change, even one that removes no whole voxel.
std::uint64_t checksumOf(const Region& region) {
  std::uint64_t sum = countVoxels(region) << 32;
  if (!region.surface()) return sum;
  for (const PointsRef& points : region.surface()->points) {
    for (const EdgePoint point : *points) sum += static_cast<std::uint64_t>(point.step());
  }
  return sum;
}

}  // namespace

struct MissedCuts::Seen {
  std::vector<std::string> names;
  /// Of each operand, in the cells of the first.
  std::vector<Box> bounds;
  std::uint64_t checksumBefore = 0;
  std::uint64_t checksumAfter = 0;
};

MissedCuts::MissedCuts(std::vector<Voxels>& operands) : seen_(std::make_shared<Seen>()) {
  const Grid grid = operands[0].info().grid;
  seen_->bounds.resize(operands.size());
  for (std::size_t i = 0; i < operands.size(); ++i) {
    seen_->names.push_back(operands[i].name());
    const Coord offset = cellOffset(operands[i].info().grid, grid).value_or(Coord{});
    operands[i] = std::move(operands[i]).tap([seen = seen_, i, offset](const PlacedRegion& placed) {
      const Box own = boundsOf(placed.key, *placed.region);
      if (!own.empty()) seen->bounds[i].include(Box{own.min + offset, own.max + offset});
      if (i == 0) seen->checksumBefore += checksumOf(*placed.region);
    });
  }
}

Stream MissedCuts::watch(Stream result, Warn hint) const {
  Voxels tapped = Voxels(std::move(result)).tap([seen = seen_](const PlacedRegion& placed) {
    seen->checksumAfter += checksumOf(*placed.region);
  });
  return callingAtEnd(
      std::move(tapped).stream(), [seen = seen_, tell = std::move(hint)](bool /*wasEmpty*/) {
        const Box& body = seen->bounds[0];
        const bool isUncut = seen->checksumBefore == seen->checksumAfter;
        for (std::size_t i = 1; i < seen->names.size() && !body.empty(); ++i) {
          if (!isUncut && !(grown(body, 1) & seen->bounds[i]).empty()) continue;
          tell(fmt::format("{} cuts nothing from {}; voxinfo --measure says where a file lies",
                           seen->names[i], seen->names[0]));
        }
      });
}

}  // namespace voxpipe::api
