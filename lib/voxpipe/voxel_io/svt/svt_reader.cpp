#include <deque>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/thread_share.hpp"
#include "voxpipe/tree/codec/nodes.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxel_io/svt/svt.hpp"
#include "voxpipe/voxel_io/svt/svt_frames.hpp"
#include "voxpipe/voxel_io/svt/svt_info.hpp"
#include "voxpipe/voxel_io/svt/svt_points.hpp"

namespace voxpipe {
namespace {

using namespace codec;
using namespace svt;

/// Regions are read ahead until there is this much for each thread to unpack.
constexpr std::size_t kBatchBytes = std::size_t{1} << 20;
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
    RegionRef region = parts.voxels.build();
    if (!parts.surface) return PlacedRegion{parts.key, std::move(region)};
    parts.surface->inside = parts.inside.build();
    return PlacedRegion{parts.key, withSurface(std::move(region), std::move(parts.surface))};
  }

 private:
  struct Nodes {
    BranchHead head;
    std::vector<BrickRef> bricks;

    RegionRef build() {
      if (!head.tiles && bricks.empty()) return {};
      return RegionRef(new Region(std::move(head.tiles), head.childMask, std::move(bricks)));
    }
  };

  struct Parts {
    Coord key;
    Nodes voxels;
    Nodes inside;
    std::shared_ptr<RegionSurface> surface;
  };

  [[noreturn]] void fail(const Frame& frame, std::string_view cause) const {
    failAtOffset(source_->name(), frame.offset, cause);
  }

  /// The payload of a frame of this kind, which starts with a key.
  std::string_view keyedPayload(const Frame& frame, FrameKind kind) const {
    const std::string_view payload = unpackFrame(frame, source_->name());
    if (frame.head.kind != kind || payload.size() < sizeof(Coord)) {
      fail(frame, "a region or the end marker should be here");
    }
    return payload;
  }

  /// Reads the frames that fill `bricks`, and leaves `decode(payload, where, run)` for later.
  template <class Item, class Decode>
  void readRuns(FrameKind kind, std::span<Item> bricks, const Decode& decode) {
    while (!bricks.empty()) {
      Frame frame = frames_.read();
      const std::size_t count = frame.head.brickCount;
      if (frame.head.kind != kind || count > bricks.size()) {
        fail(frame, "the region's bricks should be here");
      }
      batchBytes_ += frame.head.unpackedSize;
      jobs_.emplace_back([this, decode, held = std::move(frame), run = bricks.first(count)] {
        decode(unpackFrame(held, source_->name()), placeOf(held, *source_), run);
      });
      bricks = bricks.subspan(count);
    }
  }

  void readNodes(const Frame& frame, Coord key, const TreeInfo& header, Nodes& nodes) {
    const std::string_view payload = keyedPayload(frame, FrameKind::kRegion);
    if (fromBytes<Coord>(payload) != key) fail(frame, "the regions are out of order");
    const std::string where = placeOf(frame, *source_);
    NodeDecoder decoder(payload.substr(sizeof key), header, where);
    nodes.head = decoder.readHead();
    decoder.finish();
    nodes.bricks.resize(static_cast<std::size_t>(nodes.head.childMask.count()));
    readRuns(FrameKind::kBricks, std::span(nodes.bricks),
             [&header](std::string_view bytes, std::string_view place, std::span<BrickRef> run) {
               NodeDecoder bricks(bytes, header, place);
               for (BrickRef& brick : run) brick = bricks.readBrick();
               bricks.finish();
             });
  }

  void readRegion(const Frame& frame) {
    const bool hasSurface =
        frame.head.kind == FrameKind::kSurface && info().channels.has(Channel::kSurface);
    const std::string_view payload =
        keyedPayload(frame, hasSurface ? FrameKind::kSurface : FrameKind::kRegion);
    Parts& parts = ready_.emplace_back();
    parts.key = fromBytes<Coord>(payload);
    if (!kRegionKeys.contains(parts.key)) {
      fail(frame, fmt::format("a region is beyond the coordinate limit of {}", kCoordLimit));
    }
    if (lastKey_ && parts.key <= *lastKey_) fail(frame, "the regions are out of order");
    lastKey_ = parts.key;
    if (!hasSurface) return readNodes(frame, parts.key, info(), parts.voxels);

    if (payload.size() != sizeof(SurfaceHead)) fail(frame, "a surface's head has the wrong size");
    const auto head = fromBytes<SurfaceHead>(payload);
    const bool hasInside = (head.parts & SurfaceHead::kInside) != 0;
    if (head.parts > 3 || (!hasInside && head.crossed.none())) fail(frame, "a surface is empty");
    if ((head.parts & SurfaceHead::kVoxels) != 0) {
      readNodes(frames_.read(), parts.key, info(), parts.voxels);
    }
    if (hasInside) readNodes(frames_.read(), parts.key, withoutChannels_, parts.inside);
    parts.surface = std::make_shared<RegionSurface>();
    parts.surface->crossed = head.crossed;
    parts.surface->points.resize(static_cast<std::size_t>(head.crossed.count()));
    readRuns(FrameKind::kPoints, std::span(parts.surface->points), decodePoints);
  }

  void readBatch() {
    jobs_.clear();
    for (batchBytes_ = 0; batchBytes_ < batchOf(kBatchBytes); batchBytes_ += kRegionBytes) {
      const Frame first = frames_.read();
      ended_ = first.head.kind == FrameKind::kEnd;
      if (ended_) break;
      readRegion(first);
    }
    parallelFor(jobs_.size(), [&](std::size_t i) { std::exchange(jobs_[i], {})(); });
  }

  std::unique_ptr<ByteSource> source_;
  FrameReader frames_;
  const TreeInfo withoutChannels_{};
  std::deque<Parts> ready_;
  std::vector<std::function<void()>> jobs_;
  std::size_t batchBytes_ = 0;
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
