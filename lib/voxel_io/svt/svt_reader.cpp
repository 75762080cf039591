#include <deque>

#include <fmt/core.h>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxel_io/svt/svt.hpp"
#include "voxpipe/voxel_io/svt/svt_frames.hpp"
#include "voxpipe/voxel_io/svt/svt_info.hpp"
#include "voxpipe/voxel_io/svt/svt_nodes.hpp"

namespace voxpipe {
namespace {

using namespace svt;

/// Regions are read ahead until there is this much to unpack in parallel.
constexpr std::size_t kBatchBytes = std::size_t{2} << 20;
constexpr std::size_t kRegionBytes = 4096;

std::string placeOf(const Frame& frame, const ByteSource& source) {
  return fmt::format("{}: offset {}", source.name(), frame.offset);
}

class SvtStream final : public RegionStream {
 public:
  SvtStream(std::unique_ptr<ByteSource> source, FrameReader frames, TreeInfo info)
      : RegionStream(std::move(info)), source_(std::move(source)), frames_(frames) {}

  std::optional<PlacedRegion> next() override {
    if (ready_.empty() && !ended_) readBatch();
    if (ready_.empty()) return std::nullopt;
    Parts parts = std::move(ready_.front());
    ready_.pop_front();
    return PlacedRegion{parts.key,
                        RegionRef(new Region(std::move(parts.head.tiles), parts.head.childMask,
                                             std::move(parts.bricks)))};
  }

 private:
  struct Parts {
    Coord key;
    BranchHead head;
    std::vector<BrickRef> bricks;
  };

  struct Job {
    Frame frame;
    std::span<BrickRef> bricks;
  };

  [[noreturn]] void fail(const Frame& frame, std::string_view cause) const {
    failAtOffset(source_->name(), frame.offset, cause);
  }

  Parts decodeRegion(const Frame& frame) {
    const std::string_view payload = unpackFrame(frame, source_->name());
    if (frame.head.kind != FrameKind::kRegion || payload.size() < sizeof(Coord)) {
      fail(frame, "a region or the end marker should be here");
    }
    const auto key = fromBytes<Coord>(payload);
    if (!kRegionKeys.contains(key)) {
      fail(frame, fmt::format("a region is beyond the coordinate limit of {}", kCoordLimit));
    }
    if (lastKey_ && key <= *lastKey_) fail(frame, "the regions are out of order");
    lastKey_ = key;

    const std::string where = placeOf(frame, *source_);
    NodeDecoder decoder(payload.substr(sizeof key), info(), where);
    BranchHead head = decoder.readHead();
    decoder.finish();
    std::vector<BrickRef> bricks(static_cast<std::size_t>(head.childMask.count()));
    return {key, std::move(head), std::move(bricks)};
  }

  void decodeBricks(const Job& job) const {
    const std::string where = placeOf(job.frame, *source_);
    NodeDecoder decoder(unpackFrame(job.frame, source_->name()), info(), where);
    for (BrickRef& brick : job.bricks) brick = decoder.readBrick();
    decoder.finish();
  }

  void readBatch() {
    std::vector<Job> jobs;
    for (std::size_t bytes = 0; bytes < kBatchBytes; bytes += kRegionBytes) {
      const Frame first = frames_.read();
      ended_ = first.head.kind == FrameKind::kEnd;
      if (ended_) break;
      std::span<BrickRef> missing = ready_.emplace_back(decodeRegion(first)).bricks;
      while (!missing.empty()) {
        Frame frame = frames_.read();
        const std::size_t count = frame.head.brickCount;
        if (frame.head.kind != FrameKind::kBricks || count > missing.size()) {
          fail(frame, "the region's bricks should be here");
        }
        bytes += frame.head.unpackedSize;
        jobs.push_back({std::move(frame), missing.first(count)});
        missing = missing.subspan(count);
      }
    }
    parallelFor(jobs.size(), [&](std::size_t i) { decodeBricks(jobs[i]); });
  }

  std::unique_ptr<ByteSource> source_;
  FrameReader frames_;
  std::deque<Parts> ready_;
  std::optional<Coord> lastKey_;
  bool ended_ = false;
};

}  // namespace

bool looksLikeSvt(std::string_view start) {
  // A file that is cut off inside the magic, or has a damaged one, still gets the right message.
  const std::size_t length = std::min(start.size(), kMagic.size());
  std::size_t wrong = 0;
  for (std::size_t i = 0; i < length; ++i) wrong += start[i] != kMagic[i] ? 1 : 0;
  return length > 0 && wrong <= length / 8;
}

Stream readSvt(std::unique_ptr<ByteSource> source) {
  FrameReader frames(*source);
  const Frame first = frames.read();
  if (first.head.kind != FrameKind::kInfo) {
    failAtOffset(source->name(), first.offset, "the header should be here");
  }
  const std::string where = source->name() + ": header";
  TreeInfo info =
      decodeInfo(BinaryReader(unpackFrame(first, source->name()), where), frames.version());
  return std::make_unique<SvtStream>(std::move(source), frames, std::move(info));
}

}  // namespace voxpipe
