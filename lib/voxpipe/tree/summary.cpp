#include "voxpipe/tree/summary.hpp"

#include <xxhash.h>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/records.hpp"
#include "voxpipe/tree/surface.hpp"
#include "voxpipe/tree/traverse.hpp"

namespace voxpipe {
namespace {

// Users keep digests, so what is hashed must stay as docs/svt-format.md has it.
using Digest = std::array<std::uint64_t, 2>;

Digest digestOf(std::string_view bytes) {
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return {hash.low64, hash.high64};
}

void appendLeaf(std::string& bytes, const Leaf& leaf) {
  appendBinary(bytes, leaf.mask(), leaf.common(), static_cast<std::uint8_t>(leaf.varyingWords()));
  if (leaf.storedCount() == 0) return;
  appendBinary(bytes, leaf.exceptions(), static_cast<std::uint16_t>(leaf.storedCount()));
  const auto words = leaf.storedWords();
  bytes.append(reinterpret_cast<const char*>(words.data()), words.size_bytes());
}

template <class Child>
void appendHead(std::string& bytes, const Branch<Child>& branch) {
  appendBinary(bytes, branch.childMask(), branch.tileMask());
  if (branch.tiles()) appendLeaf(bytes, *branch.tiles());
}

Digest digestOf(const Brick& brick) {
  thread_local std::string bytes;
  bytes.clear();
  appendHead(bytes, brick);
  for (const LeafRef& leaf : brick.children()) appendLeaf(bytes, *leaf);
  return digestOf(bytes);
}

void appendRegion(std::string& bytes, const Region& region) {
  std::vector<Digest> bricks(region.children().size());
  parallelFor(bricks.size(), [&](std::size_t i) { bricks[i] = digestOf(*region.children()[i]); });
  appendHead(bytes, region);
  appendBinary(bytes, bricks);
}

void appendSurface(std::string& bytes, const RegionSurface& surface) {
  std::vector<Digest> bricks(surface.points.size());
  parallelFor(bricks.size(),
              [&](std::size_t i) { bricks[i] = digestOf(bytesOf(*surface.points[i])); });
  appendRegion(bytes, surface.inside ? *surface.inside : Region());
  appendBinary(bytes, surface.crossed, bricks);
}

}  // namespace

Summarizer::Summarizer(const TreeInfo& info) {
  summary_.materialVoxels.resize(info.materials.size());
  const unsigned surfaceBit = info.channels.has(Channel::kSurface) ? 1U << Value::kWordCount : 0;
  std::string bytes;
  appendBinary(bytes, info.grid.size, info.grid.origin + 0.0,
               static_cast<std::uint32_t>(info.channels.words() | surfaceBit));
  for (const std::string& name : info.materials) {
    appendBinary(bytes, static_cast<std::uint32_t>(name.size()));
    bytes += name;
  }
  digest_ = digestOf(bytes + encodeRecords(info));
}

void Summarizer::add(const PlacedRegion& placed) {
  const Region& region = *placed.region;
  summary_.bounds.include(boundsOf(placed.key, region));
  summary_.regions += 1;
  summary_.bricks += region.children().size();
  summary_.tiles += region.tileMask().count();
  for (const BrickRef& brick : region.children()) {
    summary_.leaves += brick->children().size();
    summary_.tiles += brick->tileMask().count();
  }
  if (summary_.materialVoxels.size() == 1) {
    summary_.materialVoxels[0] += countVoxels(region);
  } else {
    forEachValue(region, [&](const Value& value, std::uint64_t voxels) {
      summary_.materialVoxels[value.material()] += voxels;
    });
  }

  std::string bytes;
  appendBinary(bytes, digest_, placed.key);
  appendRegion(bytes, region);
  if (region.surface()) appendSurface(bytes, *region.surface());
  digest_ = digestOf(bytes);
}

Summary Summarizer::finish() const {
  Summary summary = summary_;
  for (const std::uint64_t count : summary.materialVoxels) summary.voxels += count;
  summary.digest = fmt::format("{:016x}{:016x}", digest_[1], digest_[0]);
  return summary;
}

Summary summarize(const Stream& stream) {
  Summarizer summarizer(stream->info());
  while (const auto placed = stream->next()) summarizer.add(*placed);
  return summarizer.finish();
}

}  // namespace voxpipe
