#include "voxpipe/ops/thin_parts.hpp"

#include "voxpipe/core/format.hpp"
#include "voxpipe/tree/neighbourhood.hpp"
#include "voxpipe/tree/window.hpp"

namespace voxpipe {
namespace {

class ThinWatch final : public RegionStream {
 public:
  ThinWatch(Stream input, Warn warn)
      : RegionStream(input->info()),
        window_(std::move(input), kAdjacentRegions),
        warn_(std::move(warn)) {}

  std::optional<PlacedRegion> next() override {
    while (const std::optional<Coord> key = window_.advance()) {
      const Neighbourhood<Region> regions = regionsAround(window_.tree(), *key);
      if (regions.centre().isEmpty()) continue;
      count(regions);
      return PlacedRegion{*key, regions.centre().share()};
    }
    // The tip of any round shape has a few, which its neighbours' vertices make up for.
    if (const std::uint64_t thin = std::exchange(thin_, 0); 20 * thin > visible_) {
      warn_(
          fmt::format("{}% of its surface is one cell thick, where --vertex enclose cannot enclose "
                      "it; use voxhull, or voxmorph dilate first",
                      100 * thin / visible_));
    }
    return std::nullopt;
  }

 private:
  template <class Node>
  void count(const Neighbourhood<Node>& nodes) {
    const Mask& own = nodes.centre().mask();
    if constexpr (std::is_same_v<Node, Leaf>) {
      const auto open = [&](int direction) {
        return own & ~withNeighbour(own, nodes.at(stepOf(direction)).mask(), direction);
      };
      Mask visible;
      Mask thin;
      for (int direction = 0; direction < kDirectionCount; direction += 2) {
        visible |= open(direction) | open(direction + 1);
        thin |= open(direction) & open(direction + 1);
      }
      visible_ += visible.count();
      thin_ += thin.count();
    } else {
      const Mask hidden =
          enclosedBits([&](Coord offset) -> const Mask& { return nodes.at(offset).tileMask(); });
      (own & ~hidden).forEach([&](int index) { count(nodes.around(index)); });
    }
  }

  RegionWindow window_;
  Warn warn_;
  std::uint64_t visible_ = 0;
  std::uint64_t thin_ = 0;
};

}  // namespace

Stream warningOfThinParts(Stream input, Warn warn) {
  return std::make_unique<ThinWatch>(std::move(input), std::move(warn));
}

}  // namespace voxpipe
