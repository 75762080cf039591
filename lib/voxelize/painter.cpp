#include "voxpipe/voxelize/painter.hpp"

#include "voxpipe/geometry/convex_polygon.hpp"

namespace voxpipe {
namespace {

/// For --filter average: samples for each texel that a part of a cell covers, and at most.
constexpr double kSamplesPerTexel = 4;
constexpr double kMostSamples = 4096;

TriangleFrame frameOf(const Triangle& triangle) {
  return {toVec3(triangle[0]), toVec3(triangle[1]), toVec3(triangle[2])};
}

const BrickRows& allCells() {
  static const BrickRows rows = [] {
    BrickRows all;
    std::fill_n(all.rows.begin(), BrickRows::kCount, ~std::uint64_t{0});
    return all;
  }();
  return rows;
}

}  // namespace

void Painter::findSurface(const BrickTriangles& brick, std::int64_t margin, BrickRows& surface) {
  const Scene& scene = brick.scene;
  surface.clear();
  for (const std::uint32_t index : brick.indices) {
    const Triangle triangle = scene.surfaceTriangle(index, brick.corner);
    const int leastAlpha =
        scene.appearance.hasCutOuts ? scene.appearance.leastAlpha[scene.mesh.materialOf(index)] : 0;
    if (leastAlpha == 0) {
      rasterize(triangle, margin, surface);
      continue;
    }
    listCells(triangle, margin, allCells(), cells_);
    nearestKernel(frameOf(triangle), cells_, nearest_);
    const TriangleColor color(scene.mesh, index);
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      if (color.at(nearest_.weights(i)).a < leastAlpha) continue;
      surface.rows[cells_[i] >> 6] |= std::uint64_t{1} << (cells_[i] & 63);
    }
  }
}

void Painter::numberCells(const Scene& scene, const BrickRows& painted) {
  painted_ = &painted;
  std::uint32_t count = 0;
  for (int row = 0; row < BrickRows::kCount; ++row) {
    rowStarts_[row] = count;
    count += std::popcount(painted.rows[row]);
  }
  const VoxelizeOptions& options = scene.options;
  const auto has = [&](Channel channel) { return options.channels.has(channel); };
  const bool needsSources = has(Channel::kNormal) || has(Channel::kUv) || has(Channel::kMaterial);
  const bool averages = options.filter == Filter::kAverage && has(Channel::kColor);
  samples_.assign(count, {});
  sources_.assign(needsSources ? count : 0, {});
  coverage_.assign(averages ? count : 0, {});
  vertices_.assign(has(Channel::kVertex) ? count : 0, {});
}

void Painter::sampleTriangle(const BrickTriangles& brick, std::uint32_t index,
                             std::int64_t margin) {
  const Scene& scene = brick.scene;
  const Triangle triangle = scene.surfaceTriangle(index, brick.corner);
  listCells(triangle, margin, *painted_, cells_);
  if (cells_.empty()) return;
  const TriangleFrame frame = frameOf(triangle);
  const TriangleColor color(scene.mesh, index);
  const int leastAlpha = scene.appearance.leastAlpha[scene.mesh.materialOf(index)];

  nearestKernel(frame, cells_, nearest_);
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const std::uint32_t rank = rankOf(cells_[i]);
    const Sample sample{static_cast<float>(nearest_.squaredDistances[i]),
                        color.at(nearest_.weights(i))};
    if (!(sample.squaredDistance < samples_[rank].squaredDistance) || sample.color.a < leastAlpha) {
      continue;
    }
    samples_[rank] = sample;
    if (!sources_.empty()) sources_[rank] = {index, nearest_.weights(i)};
  }

  if (!coverage_.empty()) addCoverage(frame, color, leastAlpha);
  if (!vertices_.empty()) {
    const TriangleFrame inPlace = frameOf(relativeTo(scene.triangle(index), brick.corner));
    for (const BrickCell cell : cells_) {
      CellVertex& best = vertices_[rankOf(cell)];
      best = std::min(best,
                      findCellVertex(inPlace, scene.sharpness[index], toVec3(coordOf(cell)) + 0.5));
    }
  }
}

void Painter::addCoverage(const TriangleFrame& frame, const TriangleColor& color, int leastAlpha) {
  if (!frame.hasArea) return;
  const ConvexPolygon whole(frame.corner, frame.corner + frame.first, frame.corner + frame.second);
  const double wholeArea = glm::length(glm::cross(frame.first, frame.second));
  for (const BrickCell cell : cells_) {
    const ConvexPolygon part = whole.inCell(toVec3(coordOf(cell)));
    const auto corners = part.corners();
    ColorMean& mean = coverage_[rankOf(cell)];
    for (std::size_t i = 2; i < corners.size(); ++i) {
      const std::array piece{frame.weightsOf(corners[0]), frame.weightsOf(corners[i - 1]),
                             frame.weightsOf(corners[i])};
      const Vec2 a = piece[1] - piece[0];
      const Vec2 b = piece[2] - piece[0];
      const double share = std::abs(a.x * b.y - a.y * b.x);
      const double texels = share * color.texelArea();
      const int count =
          texels == 0 ? 1 : 4 + static_cast<int>(std::min(texels * kSamplesPerTexel, kMostSamples));
      const double weight = share * wholeArea / count;
      color.sample(piece, count, [&](Color sample) {
        if (sample.a >= leastAlpha) mean.add(sample, weight);
      });
    }
  }
}

Value Painter::valueOf(const Scene& scene, std::uint32_t rank) const {
  const ChannelSet channels = scene.options.channels;
  Value value;
  if (channels.has(Channel::kColor)) {
    const bool isCovered = !coverage_.empty() && coverage_[rank].weight() > 0;
    value.setColor(
        scene.options.color.value_or(isCovered ? coverage_[rank].mean() : samples_[rank].color));
  }
  if (!vertices_.empty()) value.setVertex(vertices_[rank].fromCentre);
  if (sources_.empty()) return value;

  const std::uint32_t triangle = sources_[rank].triangle;
  const Vec2 weights = sources_[rank].weights;
  if (channels.has(Channel::kNormal))
    value.setNormal(scene.normals.at(scene.mesh, triangle, weights));
  if (channels.has(Channel::kUv) && scene.mesh.hasUvs(triangle)) {
    const std::array<Vec2, 3> uvs = uvsOf(scene.mesh, triangle);
    value.setUv(uvs[0] + weights.x * (uvs[1] - uvs[0]) + weights.y * (uvs[2] - uvs[0]));
  }
  value.setMaterial(scene.appearance.materialIndex[scene.mesh.materialOf(triangle)]);
  return value;
}

LeafRef Painter::makeLeaf(const Scene& scene, Coord first, const Mask& voxels,
                          const Mask& painted) const {
  LeafBuilder builder;
  builder.fill(voxels & ~painted, scene.appearance.interior);
  if (scene.appearance.uniform) {
    builder.fill(painted, *scene.appearance.uniform);
    return builder.build();
  }
  painted.forEach([&](int index) {
    const Coord cell = first + slotCoord(index);
    builder.set(index, valueOf(scene, rankOf(64 * BrickRows::indexOf(cell.y, cell.z) + cell.x)));
  });
  return builder.build();
}

BrickRef Painter::paint(const BrickTriangles& brick, const BrickRows& voxels,
                        const BrickRows& painted, std::int64_t margin) {
  const Scene& scene = brick.scene;
  if (!scene.appearance.uniform) {
    numberCells(scene, painted);
    for (const std::uint32_t index : brick.indices) sampleTriangle(brick, index, margin);
  }

  BrickBuilder builder;
  Mask tiles;
  for (int z = 0; z < 8; ++z) {
    for (int y = 0; y < 8; ++y) {
      const std::array<Mask, 8> voxelMasks = voxels.leafMasks(y, z);
      const std::array<Mask, 8> paintedMasks =
          &painted == &voxels ? voxelMasks : painted.leafMasks(y, z);
      for (int x = 0; x < 8; ++x) {
        const Coord place{x, y, z};
        if (paintedMasks[x].none() && voxelMasks[x].isFull()) {
          tiles.set(slotIndex(place));
        } else if (voxelMasks[x].any()) {
          builder.add(slotIndex(place), makeLeaf(scene, place * 8, voxelMasks[x], paintedMasks[x]));
        }
      }
    }
  }
  builder.tiles().fill(tiles, scene.appearance.interior);
  return builder.build();
}

}  // namespace voxpipe
