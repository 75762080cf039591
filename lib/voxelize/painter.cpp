#include "voxpipe/voxelize/painter.hpp"

#include <utility>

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
    const auto cells = listCells(triangle, margin, allCells(), cellMemory_);
    nearestKernel(frameOf(triangle), cells, nearest_);
    const TriangleColor color(scene.mesh, index);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (color.at(nearest_.weights(i)).a < leastAlpha) continue;
      surface.rows[cells[i] >> 6] |= std::uint64_t{1} << (cells[i] & 63);
    }
  }
}

void Painter::numberCells(const Scene& scene) {
  std::uint32_t count = 0;
  painted_.occupied.forEach([&](int leaf) {
    for (int z = 0; z < 8; ++z) {
      wordStarts_[leaf][z] =
          std::exchange(count, count + std::popcount(painted_.masks[leaf].words[z]));
    }
  });
  const VoxelizeOptions& options = scene.options;
  const auto has = [&](Channel channel) { return options.channels.has(channel); };
  const bool needsSources = has(Channel::kNormal) || has(Channel::kUv) || has(Channel::kMaterial);
  const bool averages = options.filter == Filter::kAverage && has(Channel::kColor);
  distances_.assign(count, UINT32_MAX);
  colors_.assign(count, 0);
  sources_.assign(needsSources ? count : 0, {});
  coverage_.assign(averages ? count : 0, {});
  vertices_.assign(has(Channel::kVertex) ? count : 0, {});
}

void Painter::sampleTriangle(const BrickTriangles& brick, std::uint32_t index,
                             std::span<const BrickCell> cells) {
  const Scene& scene = brick.scene;
  const TriangleFrame frame = frameOf(scene.surfaceTriangle(index, brick.corner));
  const TriangleColor color(scene.mesh, index);
  const int leastAlpha = scene.appearance.leastAlpha[scene.mesh.materialOf(index)];

  nearestKernel(frame, cells, nearest_);
  const auto keepNearer = [&](auto&& colorAt, auto&& onNearer) {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const std::uint32_t rank = rankOf(cells[i]);
      const Color sample = colorAt(i);
      // Without a branch, which the cells along each edge would mispredict.
      const std::uint32_t distance =
          std::bit_cast<std::uint32_t>(static_cast<float>(nearest_.squaredDistances[i])) |
          (0U - static_cast<std::uint32_t>(sample.a < leastAlpha));
      const bool isNearer = distance < distances_[rank];
      distances_[rank] = std::min(distances_[rank], distance);
      colors_[rank] ^= (colors_[rank] ^ std::bit_cast<std::uint32_t>(sample)) &
                       (0U - static_cast<std::uint32_t>(isNearer));
      onNearer(isNearer, rank, i);
    }
  };
  if (const TriangleTexture* texture = color.plainTexture();
      texture != nullptr && sources_.empty()) {
    texelsKernel(*texture, cells.size(), nearest_);
    const Color* const pixels = texture->image->pixels.data();
    keepNearer([&](std::size_t i) { return pixels[nearest_.texels[i]]; },
               [](bool, std::uint32_t, std::size_t) {});
  } else {
    keepNearer([&](std::size_t i) { return color.at(nearest_.weights(i)); },
               [&](bool isNearer, std::uint32_t rank, std::size_t i) {
                 if (isNearer && !sources_.empty()) sources_[rank] = {index, nearest_.weights(i)};
               });
  }

  if (!coverage_.empty()) addCoverage(frame, color, leastAlpha, cells);
  if (!vertices_.empty()) {
    const TriangleFrame inPlace = frameOf(relativeTo(scene.triangle(index), brick.corner));
    for (const BrickCell cell : cells) {
      CellVertex& best = vertices_[rankOf(cell)];
      best = std::min(best,
                      findCellVertex(inPlace, scene.sharpness[index], toVec3(coordOf(cell)) + 0.5));
    }
  }
}

void Painter::addCoverage(const TriangleFrame& frame, const TriangleColor& color, int leastAlpha,
                          std::span<const BrickCell> cells) {
  if (!frame.hasArea) return;
  const ConvexPolygon whole(frame.corner, frame.corner + frame.first, frame.corner + frame.second);
  const double wholeArea = glm::length(glm::cross(frame.first, frame.second));
  for (const BrickCell cell : cells) {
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
    value.setColor(scene.options.color.value_or(isCovered ? coverage_[rank].mean()
                                                          : std::bit_cast<Color>(colors_[rank])));
  }
  if (!vertices_.empty()) value.setVertex(vertices_[rank].fromCentre);
  if (sources_.empty()) return value;

  const std::uint32_t triangle = sources_[rank].triangle;
  const Vec2 weights = sources_[rank].weights;
  if (channels.has(Channel::kNormal)) {
    value.setNormal(scene.normals.at(scene.mesh, triangle, weights));
  }
  if (channels.has(Channel::kUv) && scene.mesh.hasUvs(triangle)) {
    const std::array<Vec2, 3> uvs = uvsOf(scene.mesh, triangle);
    value.setUv(uvs[0] + weights.x * (uvs[1] - uvs[0]) + weights.y * (uvs[2] - uvs[0]));
  }
  value.setMaterial(scene.appearance.materialIndex[scene.mesh.materialOf(triangle)]);
  return value;
}

LeafRef Painter::makeLeaf(const Scene& scene, int index, const Mask& voxels) const {
  const Mask& painted = painted_.masks[index];
  LeafBuilder builder;
  builder.fill(voxels & ~painted, scene.appearance.interior);
  if (scene.appearance.uniform || painted.none()) {
    builder.fill(painted, scene.appearance.uniform.value_or(Value{}));
    return builder.build();
  }

  std::uint32_t rank = wordStarts_[index][0];
  if (!sources_.empty() || !coverage_.empty() || !vertices_.empty()) {
    painted.forEach([&](int cell) { builder.set(cell, valueOf(scene, rank++)); });
    return builder.build();
  }
  std::uint32_t difference = 0;
  for (const std::uint32_t color : std::span(colors_).subspan(rank, painted.count())) {
    difference |= color ^ colors_[rank];
  }
  if (difference == 0) {
    builder.fill(painted, {{colors_[rank]}});
  } else {
    painted.forEach([&](int cell) { builder.set(cell, {{colors_[rank++]}}); });
  }
  return builder.build();
}

BrickRef Painter::paint(const BrickTriangles& brick, const LeafMasks& voxels,
                        const BrickRows& painted, std::int64_t margin) {
  const Scene& scene = brick.scene;
  painted_.load(painted);
  if (!scene.appearance.uniform) {
    numberCells(scene);
    for (const std::uint32_t index : brick.indices) {
      const auto cells =
          listCells(scene.surfaceTriangle(index, brick.corner), margin, painted, cellMemory_);
      if (!cells.empty()) sampleTriangle(brick, index, cells);
    }
  }

  const Mask tiles = voxels.full & ~painted_.occupied;
  BrickBuilder builder;
  builder.tiles().fill(tiles, scene.appearance.interior);
  (voxels.occupied & ~tiles).forEach([&](int index) {
    builder.add(index, makeLeaf(scene, index, voxels.masks[index]));
  });
  return builder.build();
}

}  // namespace voxpipe
