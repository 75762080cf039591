#include "voxpipe/voxelize/paint/painter.hpp"

#include <utility>

#include "voxpipe/geometry/convex_polygon.hpp"

namespace voxpipe {
namespace {

/// For --filter average: samples for each texel that a part of a cell covers, and at most.
constexpr double kSamplesPerTexel = 4;
constexpr double kMostSamples = 4096;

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
  const Model& model = brick.model;
  surface.clear();
  for (const std::uint32_t index : brick.indices) {
    const Triangle triangle = model.surfaceTriangle(index, brick.corner);
    const int leastAlpha = model.leastAlpha[model.mesh.materialOf(index)];
    if (leastAlpha == 0) {
      rasterize(triangle, margin, surface);
      continue;
    }
    const auto cells = listCells(triangle, margin, allCells(), cellMemory_);
    nearestKernel(frameOf(triangle), cells, nearest_);
    const TriangleColor color(model.mesh, index);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (color.at(nearest_.weights(i)).a < leastAlpha) continue;
      surface.rows[cells[i] >> 6] |= std::uint64_t{1} << (cells[i] & 63);
    }
  }
}

void Painter::numberCells(const Model& model) {
  std::uint32_t count = 0;
  painted_.occupied.forEach([&](int leaf) {
    for (int z = 0; z < 8; ++z) {
      wordStarts_[leaf][z] =
          std::exchange(count, count + std::popcount(painted_.masks[leaf].words[z]));
    }
  });
  const VoxelizeOptions& options = model.options;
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
  const Model& model = brick.model;
  const TriangleFrame frame = frameOf(model.surfaceTriangle(index, brick.corner));
  const TriangleColor color(model.mesh, index);
  const int leastAlpha = model.leastAlpha[model.mesh.materialOf(index)];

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
    const TriangleFrame inPlace = frameOf(
        relativeTo(triangleAt(model.snapped.points, model.mesh.triangles[index]), brick.corner));
    for (const BrickCell cell : cells) {
      CellVertex& best = vertices_[rankOf(cell)];
      best = std::min(best,
                      findCellVertex(inPlace, model.sharpness[index], toVec3(coordOf(cell)) + 0.5));
    }
  }
}

void Painter::repaintLayers(const BrickTriangles& brick, std::int64_t margin) {
  std::vector<BrickCell> cells;
  painted_.occupied.forEach([&](int leaf) {
    const std::uint32_t first = wordStarts_[leaf][0];
    if (std::ranges::none_of(std::span(tags_).subspan(first, painted_.masks[leaf].count()),
                             Surfaces::areSeveral)) {
      return;
    }
    std::uint32_t rank = first;
    painted_.masks[leaf].forEach([&](int index) {
      if (Surfaces::areSeveral(tags_[rank++])) {
        cells.push_back(brickCellOf(slotCoord(leaf) * 8 + slotCoord(index)));
      }
    });
  });
  if (cells.empty()) return;

  using Showing = VisibleFaces::Showing;
  const std::span<const Showing> showing = visibleFaces_.find(
      brick, cells, margin,
      [&](BrickCell cell) { return std::bit_cast<float>(distances_[rankOf(cell)]); });
  for (const Showing& entry : showing) {
    const std::uint32_t rank = rankOf(entry.cell);
    distances_[rank] = UINT32_MAX;
    if (!coverage_.empty()) coverage_[rank] = {};
    if (!vertices_.empty()) vertices_[rank] = {};
  }
  forEachRun(
      showing, [](const Showing& entry) { return entry.triangle; },
      [&](std::span<const Showing> ofTriangle) {
        cells.resize(ofTriangle.size());
        std::ranges::transform(ofTriangle, cells.begin(), &Showing::cell);
        sampleTriangle(brick, ofTriangle[0].triangle, cells);
      });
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

Value Painter::valueOf(const Model& model, std::uint32_t rank) const {
  const ChannelSet channels = model.options.channels;
  Value value;
  if (channels.has(Channel::kColor)) {
    const bool isCovered = !coverage_.empty() && coverage_[rank].weight() > 0;
    value.setColor(model.options.color.value_or(isCovered ? coverage_[rank].mean()
                                                          : std::bit_cast<Color>(colors_[rank])));
  }
  if (!vertices_.empty()) value.setVertex(vertices_[rank].fromCentre);
  if (sources_.empty()) return value;

  const std::uint32_t triangle = sources_[rank].triangle;
  const Vec2 weights = sources_[rank].weights;
  if (channels.has(Channel::kNormal)) {
    value.setNormal(
        model.normals.at(model.mesh, triangle, weights, model.surfaces->isReversed(triangle)));
  }
  if (channels.has(Channel::kUv) && model.mesh.hasUvs(triangle)) {
    const std::array<Vec2, 3> uvs = uvsOf(model.mesh, triangle);
    value.setUv(uvs[0] + weights.x * (uvs[1] - uvs[0]) + weights.y * (uvs[2] - uvs[0]));
  }
  value.setMaterial(model.appearance.materialIndex[model.mesh.materialOf(triangle)]);
  return value;
}

LeafRef Painter::makeLeaf(const Model& model, int index, const Mask& voxels) const {
  const Mask& painted = painted_.masks[index];
  LeafBuilder builder;
  builder.fill(voxels & ~painted, model.appearance.interior);
  if (model.appearance.uniform || painted.none()) {
    builder.fill(painted, model.appearance.uniform.value_or(Value{}));
    return builder.build();
  }

  std::uint32_t rank = wordStarts_[index][0];
  if (!sources_.empty() || !coverage_.empty() || !vertices_.empty()) {
    painted.forEach([&](int cell) { builder.set(cell, valueOf(model, rank++)); });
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
  const Model& model = brick.model;
  painted_.load(painted);
  if (!model.appearance.uniform) {
    numberCells(model);
    Surfaces::Tag tags = 0;
    for (const std::uint32_t index : brick.indices) tags |= model.surfaces->tagOf(index);
    tags_.assign(Surfaces::areSeveral(tags) ? colors_.size() : 0, 0);
    for (const std::uint32_t index : brick.indices) {
      const auto cells =
          listCells(model.surfaceTriangle(index, brick.corner), margin, painted, cellMemory_);
      if (!cells.empty()) sampleTriangle(brick, index, cells);
      if (tags_.empty()) continue;
      const Surfaces::Tag tag = model.surfaces->tagOf(index);
      for (const BrickCell cell : cells) tags_[rankOf(cell)] |= tag;
    }
    if (!tags_.empty()) repaintLayers(brick, margin);
  }

  const Mask tiles = voxels.full & ~painted_.occupied;
  BrickBuilder builder;
  builder.tiles().fill(tiles, model.appearance.interior);
  (voxels.occupied & ~tiles).forEach([&](int index) {
    builder.add(index, makeLeaf(model, index, voxels.masks[index]));
  });
  return builder.build();
}

}  // namespace voxpipe
