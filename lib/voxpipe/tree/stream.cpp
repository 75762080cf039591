#include "voxpipe/tree/stream.hpp"

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe {
namespace {

class TreeStream final : public RegionStream {
 public:
  explicit TreeStream(Tree tree) : RegionStream(tree.info()), rest_(std::move(tree)) {}

  std::optional<PlacedRegion> next() override {
    if (rest_.empty()) return std::nullopt;
    PlacedRegion first{rest_.regions().begin()->first, rest_.regions().begin()->second};
    rest_.setRegion(first.key, {});
    return first;
  }

 private:
  Tree rest_;
};

using RegionChange = std::function<RegionRef(const PlacedRegion&)>;

class MappedStream final : public RegionStream {
 public:
  MappedStream(Stream input, TreeInfo info, RegionChange change)
      : RegionStream(std::move(info)), input_(std::move(input)), change_(std::move(change)) {}

  std::optional<PlacedRegion> next() override {
    while (std::optional<PlacedRegion> placed = input_->next()) {
      VOXPIPE_ASSERT(placed->region);
      VOXPIPE_ASSERT(!lastKey_ || *lastKey_ < placed->key);
      lastKey_ = placed->key;
      if (change_) placed->region = change_(*placed);
      if (placed->region) return placed;
    }
    return std::nullopt;
  }

 private:
  Stream input_;
  RegionChange change_;
  std::optional<Coord> lastKey_;
};

using NextKey = std::function<std::optional<Coord>()>;
using Make = std::function<RegionRef(Coord)>;

class GeneratedStream final : public RegionStream {
 public:
  GeneratedStream(TreeInfo info, NextKey nextKey, Make make)
      : RegionStream(std::move(info)), nextKey_(std::move(nextKey)), make_(std::move(make)) {}

  std::optional<PlacedRegion> next() override {
    while (const std::optional<Coord> key = nextKey_()) {
      VOXPIPE_ASSERT(!lastKey_ || *lastKey_ < *key);
      throwIfCancelled();
      lastKey_ = key;
      if (RegionRef region = make_(*key)) {
        VOXPIPE_ASSERT(region->mask().any() || region->surface());
        requireRegionInRange(*key);
        return PlacedRegion{*key, std::move(region)};
      }
    }
    return std::nullopt;
  }

 private:
  NextKey nextKey_;
  Make make_;
  std::optional<Coord> lastKey_;
};

}  // namespace

Stream generateRegions(TreeInfo info, NextKey nextKey, Make make) {
  return std::make_unique<GeneratedStream>(std::move(info), std::move(nextKey), std::move(make));
}

Stream mapRegions(Stream input, TreeInfo info, RegionChange change) {
  return std::make_unique<MappedStream>(std::move(input), std::move(info), std::move(change));
}

Stream streamOf(Tree tree) { return std::make_unique<TreeStream>(std::move(tree)); }

void drain(const Stream& stream) {
  while (stream->next()) {
  }
}

Tree collect(const Stream& stream) {
  Tree tree(stream->info());
  while (auto placed = stream->next()) {
    VOXPIPE_ASSERT(placed->region);
    VOXPIPE_ASSERT(tree.empty() || tree.regions().rbegin()->first < placed->key);
    tree.setRegion(placed->key, std::move(placed->region));
  }
  return tree;
}

}  // namespace voxpipe
