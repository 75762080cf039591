#include "voxpipe/core/background.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/thread_share.hpp"
#include "voxpipe/tree/codec/nodes.hpp"
#include "voxpipe/voxel_io/svt/svt.hpp"
#include "voxpipe/voxel_io/svt/svt_frames.hpp"
#include "voxpipe/voxel_io/svt/svt_info.hpp"
#include "voxpipe/voxel_io/svt/svt_points.hpp"

namespace voxpipe {
namespace {

using namespace codec;
using namespace svt;

/// A frame is closed once its bricks weigh this much. Changing it changes the bytes of files.
constexpr std::size_t kFrameWeight = std::size_t{256} << 10;
/// Frames wait until there is this much for each thread to compress, while the next regions are
/// made.
constexpr std::size_t kBatchWeight = std::size_t{512} << 10;
constexpr std::size_t kRegionWeight = 4096;

/// About the size of the brick before compression.
std::size_t weightOf(const Brick& brick, ChannelSet channels) {
  std::size_t weight = sizeof(Mask) * (2 + brick.children().size());
  if (channels.words() == 0) return weight;
  for (const LeafRef& leaf : brick.children()) {
    weight += leaf->storedWords().size() + (leaf->storedCount() > 0 ? sizeof(Mask) : 0);
  }
  return weight;
}

NodeEncoder& freshEncoder(ChannelSet channels) {
  thread_local NodeEncoder encoder;
  encoder.reset(channels);
  return encoder;
}

/// Frames to be, in order. Each holds on to the nodes that it is made of, and frees them.
struct Jobs {
  std::vector<std::function<Frame()>> frames;
  std::size_t weight = 0;

  /// Cuts `bricks` into runs of about one frame each.
  template <class Item, class Weigh, class Encode>
  void addRuns(std::span<const Item> bricks, const Weigh& weigh, const Encode& encode) {
    while (!bricks.empty()) {
      std::size_t count = 0;
      for (const std::size_t start = weight;
           count < bricks.size() && weight - start < kFrameWeight;) {
        weight += weigh(*bricks[count++]);
      }
      frames.emplace_back(
          [encode,
           run = std::vector(bricks.begin(), bricks.begin() + static_cast<std::ptrdiff_t>(count))] {
            return encode(run);
          });
      bricks = bricks.subspan(count);
    }
  }

  void addRegion(Coord key, const RegionRef& region, ChannelSet channels) {
    weight += kRegionWeight;
    frames.emplace_back([=] {
      NodeEncoder& encoder = freshEncoder(channels);
      encoder.addHead(region->tiles(), region->childMask());
      std::string payload(bytesOf(key));
      for (const std::string_view part : encoder.finish()) payload += part;
      return packFrame(FrameKind::kRegion, {{payload}});
    });
    addRuns(
        std::span(region->children()),
        [&](const Brick& brick) { return weightOf(brick, channels); },
        [channels](std::span<const BrickRef> bricks) {
          NodeEncoder& encoder = freshEncoder(channels);
          for (const BrickRef& brick : bricks) encoder.addBrick(*brick);
          return packFrame(FrameKind::kBricks, encoder.finish(), static_cast<int>(bricks.size()));
        });
  }

  void addWithSurface(const PlacedRegion& placed, ChannelSet channels) {
    const SurfaceRef& surface = placed.region->surface();
    const bool hasVoxels = placed.region->mask().any();
    frames.emplace_back([=] {
      const SurfaceHead head{
          placed.key,
          (hasVoxels ? SurfaceHead::kVoxels : 0U) | (surface->inside ? SurfaceHead::kInside : 0U),
          surface->crossed};
      return packFrame(FrameKind::kSurface, {{bytesOf(head)}});
    });
    if (hasVoxels) addRegion(placed.key, placed.region, channels);
    if (surface->inside) addRegion(placed.key, surface->inside, {});
    addRuns(
        std::span(surface->points), [](const EdgePoints& points) { return 4 * points.size(); },
        encodePoints);
  }
};

class SvtWriter final : public TreeWriter {
 public:
  SvtWriter(const TreeInfo& info, ByteSink& sink)
      : channels_(info.channels), frames_(sink, versionFor(info)) {
    frames_.write(packFrame(FrameKind::kInfo, {{encodeInfo(info)}}));
  }

  void add(const PlacedRegion& placed) override {
    if (placed.region->surface() && channels_.has(Channel::kSurface)) {
      jobs_.addWithSurface(placed, channels_);
    } else if (placed.region->mask().any()) {
      jobs_.addRegion(placed.key, placed.region, channels_);
    }
    if (jobs_.weight >= batchOf(kBatchWeight)) flush();
  }

  void finish() override {
    flush();
    writePacked();
    frames_.write(packFrame(FrameKind::kEnd, {}));
  }

 private:
  void writePacked() {
    packing_.wait();
    for (const Frame& frame : std::exchange(packed_, {})) frames_.write(frame);
  }

  void flush() {
    writePacked();
    inHand_ = std::exchange(jobs_, {});
    packed_.resize(inHand_.frames.size());
    packing_.start([this] {
      parallelFor(packed_.size(),
                  [&](std::size_t i) { packed_[i] = std::exchange(inHand_.frames[i], {})(); });
    });
  }

  ChannelSet channels_;
  FrameWriter frames_;
  Jobs jobs_;
  Jobs inHand_;
  std::vector<Frame> packed_;
  Background packing_;
};

}  // namespace

std::unique_ptr<TreeWriter> makeSvtWriter(const TreeInfo& info, ByteSink& sink) {
  return std::make_unique<SvtWriter>(info, sink);
}

void writeSvt(const Tree& tree, ByteSink& sink) {
  const auto writer = makeSvtWriter(tree.info(), sink);
  for (const auto& [key, region] : tree.regions()) writer->add({key, region});
  writer->finish();
}

}  // namespace voxpipe
