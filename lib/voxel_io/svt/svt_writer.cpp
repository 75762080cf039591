#include "voxpipe/core/parallel.hpp"
#include "voxpipe/voxel_io/svt/svt.hpp"
#include "voxpipe/voxel_io/svt/svt_frames.hpp"
#include "voxpipe/voxel_io/svt/svt_info.hpp"
#include "voxpipe/voxel_io/svt/svt_nodes.hpp"

namespace voxpipe {
namespace {

using namespace svt;

/// A frame is closed once its bricks weigh this much. Changing it changes the bytes of files.
constexpr std::size_t kFrameWeight = std::size_t{256} << 10;
/// Frames wait until there is this much to compress in parallel.
constexpr std::size_t kBatchWeight = std::size_t{4} << 20;
constexpr std::size_t kRegionWeight = 4096;

/// About the size of the brick before compression.
std::size_t weightOf(const Brick& brick, ChannelSet channels) {
  std::size_t weight = sizeof(Mask) * (2 + brick.children().size());
  if (channels.empty()) return weight;
  for (const LeafRef& leaf : brick.children()) {
    weight += leaf->storedWords().size() + (leaf->storedCount() > 0 ? sizeof(Mask) : 0);
  }
  return weight;
}

/// A frame to be: a region's own frame when `bricks` is empty.
struct Job {
  PlacedRegion placed;
  std::span<const BrickRef> bricks;
};

Frame encode(const Job& job, ChannelSet channels) {
  thread_local NodeEncoder encoder;
  encoder.reset(channels);
  if (job.bricks.empty()) {
    encoder.addHead(job.placed.region->tiles(), job.placed.region->childMask());
    std::string payload(bytesOf(job.placed.key));
    for (const std::string_view part : encoder.finish()) payload += part;
    return packFrame(FrameKind::kRegion, {{payload}});
  }
  for (const BrickRef& brick : job.bricks) encoder.addBrick(*brick);
  return packFrame(FrameKind::kBricks, encoder.finish(), static_cast<int>(job.bricks.size()));
}

/// Adds the region's frames to `jobs` and returns their weight.
std::size_t addJobs(std::vector<Job>& jobs, const PlacedRegion& placed, ChannelSet channels) {
  jobs.push_back({placed, {}});
  std::size_t total = kRegionWeight;
  std::span<const BrickRef> rest = placed.region->children();
  while (!rest.empty()) {
    std::size_t weight = 0;
    std::size_t count = 0;
    while (count < rest.size() && weight < kFrameWeight) {
      weight += weightOf(*rest[count++], channels);
    }
    jobs.push_back({placed, rest.first(count)});
    rest = rest.subspan(count);
    total += weight;
  }
  return total;
}

class SvtWriter final : public TreeWriter {
 public:
  SvtWriter(const TreeInfo& info, ByteSink& sink)
      : channels_(info.channels), frames_(sink, versionFor(info)) {
    frames_.write(packFrame(FrameKind::kInfo, {{encodeInfo(info)}}));
  }

  void add(const PlacedRegion& placed) override {
    weight_ += addJobs(jobs_, placed, channels_);
    if (weight_ >= kBatchWeight) flush();
  }

  void finish() override {
    flush();
    frames_.write(packFrame(FrameKind::kEnd, {}));
  }

 private:
  void flush() {
    std::vector<Frame> packed(jobs_.size());
    parallelFor(jobs_.size(), [&](std::size_t i) { packed[i] = encode(jobs_[i], channels_); });
    for (const Frame& frame : packed) frames_.write(frame);
    jobs_.clear();
    weight_ = 0;
  }

  ChannelSet channels_;
  FrameWriter frames_;
  std::vector<Job> jobs_;
  std::size_t weight_ = 0;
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
