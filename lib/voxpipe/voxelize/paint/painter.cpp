#include "voxpipe/voxelize/paint/painter.hpp"

#include <utility>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/voxelize/paint/coverage.hpp"
#include "voxpipe/voxelize/paint/footprints.hpp"

namespace voxpipe {
namespace {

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
  for (std::size_t at = 0; const std::uint32_t index : brick.indices) {
    model.prefetch(brick.indices, at++);
    throwIfCancelledAt(at);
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

const BrickRows& Painter::sampledOf(const BrickRows& painted) {
  for (int line = 0; line < 64; ++line) {
    std::uint64_t kept = 0;
    forEachBit(sampled_.words[line >> 3] >> 8 * (line & 7) & 0xff,
               [&](int x) { kept |= std::uint64_t{0xff} << 8 * x; });
    for (int y = 8 * (line & 7); y < 8 * (line & 7) + 8; ++y) {
      for (int z = line & 56; z < (line & 56) + 8; ++z) {
        sampledCells_.row(y, z) = painted.row(y, z) & kept;
      }
    }
  }
  return sampledCells_;
}

void Painter::sampleAll(const BrickTriangles& brick, const BrickRows& cells, std::int64_t margin) {
  const Model& model = brick.model;
  const auto has = [&](Channel channel) { return model.options.channels.has(channel); };
  const bool needsSources = has(Channel::kNormal) || has(Channel::kUv) || has(Channel::kMaterial);
  const bool averages = model.options.filter == Filter::kAverage && has(Channel::kColor);
  ranks_.number(cells);
  const std::size_t count = ranks_.count();
  samples_.assign(count, {});
  sources_.assign(needsSources ? count : 0, {});
  coverage_.assign(averages ? count : 0, {});
  vertices_.reset(has(Channel::kVertex) ? count : 0);
  Surfaces::Tag tags = 0;
  for (const std::uint32_t index : brick.indices) tags |= model.surfaces->tagOf(index);
  tags_.assign(Surfaces::areSeveral(tags) ? count : 0, 0);

  for (std::size_t step = 0; const std::uint32_t index : brick.indices) {
    throwIfCancelledAt(step++);
    const Triangle triangle = model.surfaceTriangle(index, brick.corner);
    if (&cells == &sampledCells_ && (leavesAround(triangle, margin) & sampled_).none()) continue;
    const auto near = listCells(triangle, margin, cells, cellMemory_);
    if (!near.empty()) sampleTriangle(brick, index, near);
    if (tags_.empty()) continue;
    const Surfaces::Tag tag = model.surfaces->tagOf(index);
    for (const BrickCell cell : near) tags_[ranks_(cell)] |= tag;
  }
  vertices_.settle(ranks_);
  if (averages) coverMixed(brick, margin);
  if (std::ranges::any_of(tags_, Surfaces::areSeveral)) repaintLayers(brick, margin);
}

void Painter::sampleTriangle(const BrickTriangles& brick, std::uint32_t index,
                             std::span<const BrickCell> cells) {
  const Model& model = brick.model;
  const TriangleFrame frame = frameOf(model.surfaceTriangle(index, brick.corner));
  const TriangleColor color(model.mesh, index);
  const int leastAlpha = model.leastAlpha[model.mesh.materialOf(index)];

  nearestKernel(frame, cells, nearest_);
  const auto keepNearer = [&](auto colorAt, auto onNearer) {
    Nearest* const samples = samples_.data();
    const double* const distances = nearest_.squaredDistances.data();
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const std::uint32_t rank = ranks_(cells[i]);
      const auto sample = std::bit_cast<std::uint32_t>(colorAt(i));
      // Without a branch, which the cells along each edge would mispredict.
      const std::uint32_t distance =
          std::bit_cast<std::uint32_t>(static_cast<float>(distances[i])) |
          (0U - static_cast<std::uint32_t>(static_cast<int>(sample >> 24) < leastAlpha));
      const Nearest old = samples[rank];
      const bool isNearer = distance < old.distance;
      samples[rank].distance = std::min(old.distance, distance);
      samples[rank].color =
          old.color ^ ((old.color ^ sample) & (0U - static_cast<std::uint32_t>(isNearer)));
      onNearer(isNearer, rank, i);
    }
  };
  const auto ignore = [](bool /*isNearer*/, std::uint32_t /*rank*/, std::size_t /*i*/) {};

  if (!sources_.empty()) {
    keepNearer([&](std::size_t i) { return color.at(nearest_.weights(i)); },
               [&](bool isNearer, std::uint32_t rank, std::size_t i) {
                 if (isNearer) sources_[rank] = {index, nearest_.weights(i)};
               });
  } else if (!model.options.channels.has(Channel::kColor) && tags_.empty()) {
    // The vertices are all that is wanted.
  } else if (color.isConstant()) {
    keepNearer([own = color.at(Vec2(0))](std::size_t /*i*/) { return own; }, ignore);
  } else if (const TriangleTexture* texture = color.plainTexture()) {
    texelsKernel(*texture, cells.size(), nearest_);
    keepNearer([pixels = texture->image->pixels.data(),
                texels = nearest_.texels.data()](std::size_t i) { return pixels[texels[i]]; },
               ignore);
  } else {
    keepNearer([&](std::size_t i) { return color.at(nearest_.weights(i)); }, ignore);
  }

  if (model.options.channels.has(Channel::kVertex)) {
    vertices_.offer(brick, index, cells, ranks_, nearest_);
  }
}

/// A cell that shows just its nearest colour needs no mean.
void Painter::coverMixed(const BrickTriangles& brick, std::int64_t margin) {
  const auto cellsOf = [&](std::uint32_t index, const BrickRows& among) {
    // A triangle that is a unit away from a cell has no part in it.
    return listCells(brick.model.surfaceTriangle(index, brick.corner),
                     std::min<std::int64_t>(margin, 1), among, cellMemory_);
  };
  mixed_.clear();
  for (std::size_t step = 0; const std::uint32_t index : brick.indices) {
    throwIfCancelledAt(step++);
    const auto cells = cellsOf(index, ranks_.cells());
    if (cells.empty()) continue;
    const TriangleColor color(brick.model.mesh, index);
    const Footprints footprints(frameOf(brick.model.surfaceTriangle(index, brick.corner)), color,
                                0.5);
    for (const BrickCell cell : cells) {
      const bool isPlain = footprints.soleColorAround(toVec3(coordOf(cell)) + 0.5) ==
                           std::bit_cast<Color>(samples_[ranks_(cell)].color);
      mixed_.rows[cell >> 6] |= std::uint64_t{isPlain ? 0U : 1U} << (cell & 63);
    }
  }
  for (std::size_t step = 0; const std::uint32_t index : brick.indices) {
    throwIfCancelledAt(step++);
    addCoverage(brick, index, cellsOf(index, mixed_), ranks_, coverage_);
  }
}

void Painter::repaintLayers(const BrickTriangles& brick, std::int64_t margin) {
  std::vector<BrickCell> cells;
  const Surfaces::Tag* tag = tags_.data();
  for (int row = 0; row < BrickRows::kCount; ++row) {
    forEachBit(ranks_.cells().rows[row], [&](int x) {
      if (Surfaces::areSeveral(*tag++)) cells.push_back(static_cast<BrickCell>(64 * row + x));
    });
  }

  using Showing = VisibleFaces::Showing;
  const std::span<const Showing> showing = visibleFaces_.find(
      brick, cells, margin,
      [&](BrickCell cell) { return std::bit_cast<float>(samples_[ranks_(cell)].distance); });
  for (const Showing& entry : showing) {
    const std::uint32_t rank = ranks_(entry.cell);
    samples_[rank].distance = UINT32_MAX;
    if (!coverage_.empty()) coverage_[rank] = {};
    if (brick.model.options.channels.has(Channel::kVertex)) vertices_.forget(rank);
  }
  forEachRun(
      showing, [](const Showing& entry) { return entry.triangle; },
      [&](std::span<const Showing> ofTriangle) {
        throwIfCancelled();
        cells.resize(ofTriangle.size());
        std::ranges::transform(ofTriangle, cells.begin(), &Showing::cell);
        sampleTriangle(brick, ofTriangle[0].triangle, cells);
        if (!coverage_.empty()) {
          addCoverage(brick, ofTriangle[0].triangle, cells, ranks_, coverage_);
        }
      });
  vertices_.settle(ranks_);
}

Value Painter::valueOf(const Model& model, std::uint32_t rank) const {
  const ChannelSet channels = model.options.channels;
  Value value;
  if (channels.has(Channel::kColor)) {
    const bool isCovered = !coverage_.empty() && coverage_[rank].weight() > 0;
    value.setColor(model.options.color.value_or(
        isCovered ? coverage_[rank].mean() : std::bit_cast<Color>(samples_[rank].color)));
  }
  if (channels.has(Channel::kVertex)) value.words[Value::kVertexWord] = vertices_.wordOf(rank);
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

LeafRef Painter::makeLeaf(const Model& model, int index, const Mask& voxels) {
  const Mask& painted = painted_->masks[index];
  const Value& interior = model.appearance.interior;
  if (!sampled_.test(index)) {
    const Value value = model.appearance.uniform.value_or(Value::of(flat_.colorOf(index)));
    if (painted == voxels) return Leaf::uniform(voxels, value);
    LeafBuilder builder;
    builder.fill(voxels & ~painted, interior);
    builder.fill(painted, value);
    return builder.build();
  }

  // Calls `visit(int place, std::uint32_t rank)` for each painted cell.
  const auto forEachSample = [&](const auto& visit) {
    const BrickCell corner = brickCellOf(slotCoord(index) * 8);
    int place = 0;
    painted.forEach(
        [&](int cell) { visit(place++, ranks_(corner + brickCellOf(slotCoord(cell)))); });
  };
  const unsigned words = model.options.channels.words();
  if (words == 1U << Value::kColorWord && coverage_.empty()) {
    forEachSample([&](int place, std::uint32_t rank) {
      columns_[Value::kColorWord][place] = samples_[rank].color;
    });
  } else if (words == 1U << Value::kVertexWord) {
    forEachSample([&](int place, std::uint32_t rank) {
      columns_[Value::kVertexWord][place] = vertices_.wordOf(rank);
    });
  } else {
    forEachSample([&](int place, std::uint32_t rank) {
      const Value value = valueOf(model, rank);
      forEachBit(words, [&](int word) { columns_[word][place] = value.words[word]; });
    });
  }
  return columns_.build(voxels, interior, painted, words);
}

BrickRef Painter::paint(const BrickTriangles& brick, const LeafMasks& voxels,
                        const BrickRows& painted, std::int64_t margin, bool paintsAll) {
  const Model& model = brick.model;
  if (!paintsAll) paintedLeaves_.load(painted);
  painted_ = paintsAll ? &voxels : &paintedLeaves_;
  sampled_ = model.appearance.uniform ? Mask{} : painted_->occupied;
  if (sampled_.any() && model.options.channels.words() == 1U << Value::kColorWord &&
      model.mesh.colors.empty()) {
    flat_.find(brick, sampled_, margin);
    sampled_ = flat_.varied();
  }
  if (sampled_.any()) {
    sampleAll(brick, sampled_ == painted_->occupied ? painted : sampledOf(painted), margin);
  }

  const Mask tiles = voxels.full & ~painted_->occupied;
  BrickBuilder builder;
  builder.tiles().fill(tiles, model.appearance.interior);
  (voxels.occupied & ~tiles).forEach([&](int index) {
    builder.add(index, makeLeaf(model, index, voxels.masks[index]));
  });
  return builder.build();
}

}  // namespace voxpipe
