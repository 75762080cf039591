#include "voxpipe/api/detail/distance_files.hpp"

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/surface/distance_block.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe::api {
namespace {

/// One more than a multiple of the block's coarsest step, so that no sample is measured twice.
constexpr int kBlockSide = 33;

void requireSurface(const SurfaceDistance& distance) {
  if (distance.empty()) throw Error("the tree is empty, so nothing is at any distance");
}

/// A dense field then takes 16 GiB on disk, and one slab of it about 2 GiB of memory.
constexpr double kMaxDenseCells = 0x1p32;
constexpr double kMaxLayerCells = 0x1p24;
constexpr double kMaxBandCells = 0x1p30;

class BandBuilder {
 public:
  BandBuilder(const SurfaceDistance& distance, double band)
      : distance_(distance), band_(static_cast<float>(band)) {}

  template <class Node>
  Ref<Node> make(Coord corner, SurfaceDistance::Probe probe) const {
    constexpr int kHalf = 1 << (kShiftOf<Node> - 1);
    const double middle = probe(toVec3(corner + Coord::all(kHalf))).distance;
    if (std::abs(middle) > band_ + std::sqrt(3.0) * kHalf) {
      return middle < 0 ? Node::filled(valueOf(-band_)) : Ref<Node>();
    }
    if constexpr (std::is_same_v<Node, Leaf>) {
      DistanceBlock& block = threadScratch<DistanceBlock>();
      block.measure(distance_, corner, Coord::all(8), band_);
      LeafBuilder builder;
      for (int index = 0; index < kSlotCount; ++index) {
        const float own = block.at(slotCoord(index));
        if (own < band_) builder.set(index, valueOf(std::max(own, -band_)));
      }
      return builder.build();
    } else {
      using Child = typename Node::Child;
      BranchBuilder<Node> builder;
      addChildren(builder, kFullMask, [&](int index) {
        return make<Child>(corner + (slotCoord(index) << kShiftOf<Child>), probe);
      });
      return builder.build();
    }
  }

 private:
  static Value valueOf(float distance) {
    Value value;
    value.setUv({distance, 0});
    return value;
  }

  const SurfaceDistance& distance_;
  float band_;
};

}  // namespace

void writeDenseDistances(const Tree& tree, int pad, std::optional<double> band,
                         const TreeOutput& output, const Progress& progress) {
  const Box cells = grown(denseBoundsOf(tree, output), pad);
  const Vec3 sides(cells.extent(0), cells.extent(1), cells.extent(2));
  constexpr std::string_view kRemedy = "a smaller --pad, or .vdb";
  requireAtMost(sides.x * sides.y * sides.z, kMaxDenseCells, "cells", "the field", kRemedy);
  requireAtMost(sides.y * sides.z, kMaxLayerCells, "cells in a layer", "the field", kRemedy);
  const SurfaceDistance distance(tree);
  requireSurface(distance);
  const auto most = static_cast<float>(band.value_or(std::numeric_limits<float>::max()));
  const double size = tree.info().grid.size;

  ByteSink& sink = output.files.create(output.path);
  sink.write(npyHeader("<f4", cells));
  const Coord count = cells.max - cells.min + Coord::all(1);
  const Coord blocks{1, (count.y - 1) / kBlockSide + 1, (count.z - 1) / kBlockSide + 1};
  std::vector<float> slab;
  for (int x = 0; x < count.x; x += kBlockSide) {
    progress(x / sides.x);
    slab.resize(static_cast<std::size_t>(std::min(kBlockSide, count.x - x)) * count.y * count.z);
    parallelFor(static_cast<std::size_t>(blocks.y) * blocks.z, [&](std::size_t i) {
      const Coord first =
          Coord{0, static_cast<int>(i) / blocks.z, static_cast<int>(i) % blocks.z} * kBlockSide;
      const Coord own = lowest(Coord::all(kBlockSide), count - first - Coord{x, 0, 0});
      DistanceBlock& block = threadScratch<DistanceBlock>();
      block.measure(distance, cells.min + first + Coord{x, 0, 0}, own, most);
      Box{{}, Coord{own.z, own.y, own.x} - Coord::all(1)}.forEach([&](Coord reversed) {
        const Coord at{reversed.z, reversed.y, reversed.x};
        slab[(static_cast<std::size_t>(at.x) * count.y + first.y + at.y) * count.z + first.z +
             at.z] = static_cast<float>(std::clamp(block.at(at), -most, most) * size);
      });
    });
    sink.write(bytesOf(slab));
  }
}

void writeNarrowBand(const Tree& tree, double band, const TreeOutput& output,
                     const Progress& progress) {
  const SurfaceDistance distance(tree);
  requireSurface(distance);
  // However small the model, the band holds a ball of that radius.
  requireAtMost(2 * band * distance.area() + 4 * band * band * band, kMaxBandCells,
                "cells in its band", "the field", "or a smaller --band");
  const BandBuilder builder(distance, band);
  const std::vector<Coord> keys = distance.regionsWithin(band);
  Tree distances({tree.info().grid, {Channel::kUv}});
  double done = 0;
  for (const Coord key : keys) {
    progress(done++ / static_cast<double>(keys.size()));
    distances.setRegion(key, builder.make<Region>(key << kRegionShift, {distance, 0}));
  }
  writeLevelSet(distances, band, output);
}

}  // namespace voxpipe::api
