#include "voxpipe/tree/window.hpp"

namespace voxpipe {

RegionWindow::RegionWindow(Stream input, const Box& reach)
    : input_(std::move(input)), reach_(reach), held_(input_->info()) {}

std::optional<Coord> RegionWindow::advance() {
  // Adding an offset keeps keys in order. So once the input has reached the last region that the
  // first waiting key can see, no later region matters to it or brings an earlier key.
  while (!ended_ && (waiting_.empty() || *lastRead_ < *waiting_.begin() + reach_.max)) {
    std::optional<PlacedRegion> placed = input_->next();
    ended_ = !placed;
    if (ended_) break;
    lastRead_ = placed->key;
    held_.setRegion(placed->key, std::move(placed->region));
    Box{placed->key - reach_.max, placed->key - reach_.min}.forEach(
        [&](Coord key) { waiting_.insert(key); });
  }
  if (waiting_.empty()) return std::nullopt;

  const Coord key = waiting_.extract(waiting_.begin()).value();
  while (held_.regions().begin()->first < key + reach_.min) {
    held_.setRegion(held_.regions().begin()->first, {});
  }
  return key;
}

Stream mapWindow(Stream input, TreeInfo outputInfo, const Box& reach,
                 std::function<RegionRef(const Tree&, Coord)> makeRegion) {
  const auto window = std::make_shared<RegionWindow>(std::move(input), reach);
  return generateRegions(
      std::move(outputInfo), [window] { return window->advance(); },
      [window, make = std::move(makeRegion)](Coord key) { return make(window->tree(), key); });
}

}  // namespace voxpipe
