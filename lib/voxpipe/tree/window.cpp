#include "voxpipe/tree/window.hpp"

#include "voxpipe/core/assert.hpp"

namespace voxpipe {

RegionWindow::RegionWindow(Stream input, const Reach& reach)
    : input_(std::move(input)), reach_(reach), held_(input_->info()) {
  VOXPIPE_ASSERT(!reach.regions.empty());
  VOXPIPE_ASSERT(reach.firstLayer >= 8 * reach.regions.min.z);
  VOXPIPE_ASSERT(reach.firstLayer <= reach.lastLayer);
}

std::optional<Coord> RegionWindow::peek() {
  // Adding an offset keeps keys in order. So once the input has passed every region within reach
  // of the first waiting key, no later region can affect that key or add an earlier one.
  while (!ended_ && (waiting_.empty() || *lastRead_ < *waiting_.begin() + reach_.regions.max)) {
    std::optional<PlacedRegion> placed = input_->next();
    ended_ = !placed;
    if (ended_) break;
    VOXPIPE_ASSERT(placed->region);
    VOXPIPE_ASSERT(!lastRead_ || *lastRead_ < placed->key);
    lastRead_ = placed->key;
    parked_.emplace(placed->key, Waiting{ParkedRegion(*placed->region), placed->region.isShared()});
    Box{placed->key - reach_.regions.max, placed->key - reach_.regions.min}.forEach(
        [&](Coord key) { waiting_.insert(key); });
  }
  return waiting_.empty() ? std::nullopt : std::optional(*waiting_.begin());
}

void RegionWindow::bringIn(Coord key, Waiting& waiting, std::int32_t slab) {
  const TreeInfo& info = held_.info();
  const std::int32_t shift = 8 * (slab - key.z);
  held_.setRegion(key,
                  waiting.region.take(shift + reach_.firstLayer, shift + reach_.lastLayer, info));
  VOXPIPE_ASSERT(waiting.looseBytes <= looseBytes_);
  looseBytes_ -= std::exchange(waiting.looseBytes, 0);
  if (key.z == slab + reach_.regions.min.z) {
    parked_.erase(key);
    return;
  }
  waiting.region.dropBelow(shift + 8 + reach_.firstLayer);
  if (waiting.isShared) return;
  const std::size_t bytes = waiting.region.looseBytes(info.channels);
  if (looseBytes_ + bytes > reach_.looseBytes) return waiting.region.pack(info.channels);
  looseBytes_ += waiting.looseBytes = bytes;
}

void RegionWindow::moveTo(Coord key) {
  // The window only moves forward, and skips no key that has a region within reach.
  VOXPIPE_ASSERT(!slab_ || *slab_ <= key.z);
  VOXPIPE_ASSERT(waiting_.empty() || !(*waiting_.begin() < key));
  waiting_.erase(key);
  const Box within{key + reach_.regions.min, key + reach_.regions.max};
  const bool isNewSlab = std::exchange(slab_, key.z) != key.z;
  std::erase_if(broughtIn_, [&](Coord own) {
    const bool isPast = isNewSlab || own < Coord{within.min.x, within.min.y, own.z};
    if (!isPast) return false;
    RegionRef region(held_.region(own).node());
    held_.setRegion(own, {});
    disposal_.drop(std::move(region));
    return true;
  });
  within.forEach([&](Coord own) {
    const auto entry = parked_.find(own);
    if (entry != parked_.end() && broughtIn_.insert(own).second) bringIn(own, entry->second, key.z);
  });
}

std::optional<Coord> RegionWindow::advance() {
  const std::optional<Coord> key = peek();
  if (key) moveTo(*key);
  return key;
}

Stream mapWindow(Stream input, TreeInfo outputInfo, const Reach& reach,
                 std::function<RegionRef(const Tree&, Coord)> makeRegion) {
  const auto window = std::make_shared<RegionWindow>(std::move(input), reach);
  return generateRegions(
      std::move(outputInfo), [window] { return window->advance(); },
      [window, make = std::move(makeRegion)](Coord key) { return make(window->tree(), key); });
}

Stream mapWindows(Stream first, Stream second, TreeInfo outputInfo,
                  std::function<RegionRef(const Tree&, const Tree&, Coord)> makeRegion) {
  const auto a = std::make_shared<RegionWindow>(std::move(first), kAdjacentBricks);
  const auto b = std::make_shared<RegionWindow>(std::move(second), kAdjacentBricks);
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
