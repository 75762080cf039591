#include "voxpipe/tree/window.hpp"

namespace voxpipe {

RegionWindow::RegionWindow(Stream input, const Box& reach)
    : input_(std::move(input)), reach_(reach), held_(input_->info()) {}

std::optional<Coord> RegionWindow::peek() {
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
  return waiting_.empty() ? std::nullopt : std::optional(*waiting_.begin());
}

void RegionWindow::moveTo(Coord key) {
  waiting_.erase(key);
  while (!held_.empty() && held_.regions().begin()->first < key + reach_.min) {
    held_.setRegion(held_.regions().begin()->first, {});
  }
}

std::optional<Coord> RegionWindow::advance() {
  const std::optional<Coord> key = peek();
  if (key) moveTo(*key);
  return key;
}

Stream mapWindow(Stream input, TreeInfo outputInfo, const Box& reach,
                 std::function<RegionRef(const Tree&, Coord)> makeRegion) {
  const auto window = std::make_shared<RegionWindow>(std::move(input), reach);
  return generateRegions(
      std::move(outputInfo), [window] { return window->advance(); },
      [window, make = std::move(makeRegion)](Coord key) { return make(window->tree(), key); });
}

Stream mapWindows(Stream first, Stream second, TreeInfo outputInfo,
                  std::function<RegionRef(const Tree&, const Tree&, Coord)> makeRegion) {
  const auto a = std::make_shared<RegionWindow>(std::move(first), kAdjacentRegions);
  const auto b = std::make_shared<RegionWindow>(std::move(second), kAdjacentRegions);
  const auto advance = [a, b] {
    std::optional<Coord> key = a->peek();
    if (const std::optional<Coord> other = b->peek(); other && (!key || *other < *key)) key = other;
    if (key) {
      a->moveTo(*key);
      b->moveTo(*key);
    }
    return key;
  };
  return generateRegions(
      std::move(outputInfo), advance,
      [a, b, make = std::move(makeRegion)](Coord key) { return make(a->tree(), b->tree(), key); });
}

}  // namespace voxpipe
