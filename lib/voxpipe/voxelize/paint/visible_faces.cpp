#include "voxpipe/voxelize/paint/visible_faces.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/geometry/convex_polygon.hpp"

namespace voxpipe {
namespace {

/// Of the layers in one cell, only so many of the nearest are mixed.
constexpr std::size_t kMostLayers = 16;

/// `nearest` is the frame's nearest point to the cell's centre.
bool passesThrough(const TriangleFrame& frame, const Vec3& normal, const Vec3& nearest,
                   Coord cell) {
  const Vec3 offset = nearest - toVec3(cell) - 0.5;
  if (std::max({std::abs(offset.x), std::abs(offset.y), std::abs(offset.z)}) <= 0.5) return true;
  const Vec3 reach = glm::abs(normal) * 0.5;
  if (glm::dot(offset, offset) > 0.75 ||
      std::abs(glm::dot(offset, normal)) > reach.x + reach.y + reach.z) {
    return false;
  }
  return !ConvexPolygon(frame.corner, frame.corner + frame.first, frame.corner + frame.second)
              .inCell(toVec3(cell))
              .empty();
}

}  // namespace

std::span<const VisibleFaces::Showing> VisibleFaces::find(const BrickTriangles& brick,
                                                          std::span<const BrickCell> cells,
                                                          std::int64_t margin,
                                                          const DistanceOf& leastDistanceOf) {
  gather(brick, cells, margin, leastDistanceOf);
  sortByCell();
  showing_.clear();
  forEachRun(
      std::span<const Entry>(entries_), [](const Entry& entry) { return entry.cell; },
      [&](std::span<const Entry> ofCell) {
        throwIfCancelled();
        choose(brick.model, ofCell);
      });
  std::ranges::sort(showing_);
  return showing_;
}

void VisibleFaces::gather(const BrickTriangles& brick, std::span<const BrickCell> cells,
                          std::int64_t margin, const DistanceOf& leastDistanceOf) {
  const Model& model = brick.model;
  Mask leaves;
  for (const BrickCell cell : cells) {
    wanted_.rows[cell >> 6] |= std::uint64_t{1} << (cell & 63);
    leaves.set(slotIndex(coordOf(cell) >> kLeafShift));
  }
  faces_.clear();
  entries_.clear();
  for (std::size_t step = 0; const std::uint32_t index : brick.indices) {
    throwIfCancelledAt(step++);
    const Triangle triangle = model.surfaceTriangle(index, brick.corner);
    const Box around = cellsAround(triangle, margin);
    if ((Mask::of({around.min >> kLeafShift, around.max >> kLeafShift}) & leaves).none()) continue;
    const auto near = listCells(triangle, margin, wanted_, cellMemory_);
    if (near.empty()) continue;

    const LayerFace& face = faces_.emplace_back(*model.surfaces, index, brick.corner);
    if (face.normal == Vec3(0)) continue;
    const TriangleFrame frame = frameOf(triangle);
    nearestKernel(frame, near, nearest_);
    const TriangleColor color(model.mesh, index);
    const int leastAlpha = model.leastAlpha[model.mesh.materialOf(index)];
    const bool isReversed = model.surfaces->isReversed(index);
    for (std::size_t i = 0; i < near.size(); ++i) {
      const auto distance = static_cast<float>(nearest_.squaredDistances[i]);
      const Vec2 weights = nearest_.weights(i);
      // A cell whose centre is inside shows the surface beyond it, too.
      const bool isInCell =
          model.options.fill == Fill::kCenters ||
          passesThrough(frame, face.normal, frame.pointAt(weights), coordOf(near[i]));
      if (!isInCell && distance != leastDistanceOf(near[i])) continue;
      const Color sample = color.at(weights);
      if (sample.a < leastAlpha) continue;
      entries_.push_back(
          {near[i],
           {&face, isReversed ? Vec2(weights.y, weights.x) : weights, distance, sample, isInCell}});
    }
  }
  for (const BrickCell cell : cells) wanted_.rows[cell >> 6] = 0;
}

void VisibleFaces::sortByCell() {
  constexpr int kDigitBits = 3 * kBrickShift / 2;
  constexpr BrickCell kDigits = 1 << kDigitBits;
  resizeCancellably(spare_, entries_.size());
  for (const int shift : {0, kDigitBits}) {
    std::array<std::size_t, kDigits> starts{};
    for (const Entry& entry : entries_) ++starts[(entry.cell >> shift) % kDigits];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), std::size_t{0});
    for (std::size_t step = 0; const Entry& entry : entries_) {
      throwIfCancelledAt(step++);
      spare_[starts[(entry.cell >> shift) % kDigits]++] = entry;
    }
    entries_.swap(spare_);
  }
}

void VisibleFaces::choose(const Model& model, std::span<const Entry> entries) {
  const VoxelizeOptions& options = model.options;
  const Surfaces& surfaces = *model.surfaces;
  // These take from every visible triangle, and the rest from one point.
  const bool takesAll =
      options.filter == Filter::kAverage || options.channels.has(Channel::kVertex);
  const bool takesColorAlone = !takesAll && options.channels == ChannelSet{Channel::kColor};
  const auto looksAlike = [&](const Entry& entry) {
    return entry.point.color == entries[0].point.color;
  };
  if (takesColorAlone && std::ranges::all_of(entries, looksAlike)) return;

  const BrickCell cell = entries[0].cell;
  points_.clear();
  for (const Entry& entry : entries) {
    if (!surfaces.looksInward(entry.point.face->triangle)) points_.push_back(entry.point);
  }
  if (points_.empty()) return;
  bool changes = points_.size() < entries.size();
  std::ranges::sort(points_, {}, [](const LayerPoint& point) {
    return std::pair(point.squaredDistance, point.face->triangle);
  });
  if (!changes && !areLayered(surfaces, points_)) return;
  const auto bringsNearestIn = [&](const LayerPoint& point) {
    return point.isInCell && areOneSurface(*point.face, *points_[0].face);
  };
  if (std::ranges::any_of(points_, &LayerPoint::isInCell) &&
      std::ranges::none_of(points_, bringsNearestIn)) {
    std::erase_if(points_, [](const LayerPoint& point) { return !point.isInCell; });
    changes = true;
  }
  if (takesColorAlone && !changes && !mayChangeColor(surfaces, points_)) return;

  const LayerPoint& seen = seenInstead(surfaces, points_, points_[0]);
  changes |= &seen != points_.data();
  if (takesAll) return chooseLayers(surfaces, cell, seen, changes);
  if (changes) showing_.push_back({seen.face->triangle, cell});
}

/// All that shows, but for the other surfaces that are seen only from the far side of `seen`.
void VisibleFaces::chooseLayers(const Surfaces& surfaces, BrickCell cell, const LayerPoint& seen,
                                bool changes) {
  const std::size_t first = showing_.size();
  std::vector<std::pair<const LayerFace*, bool>> layers{{seen.face, true}};
  for (const LayerPoint& point : points_) {
    auto layer = std::ranges::find_if(
        layers, [&](const auto& known) { return areOneLayer(*known.first, *point.face); });
    if (layer == layers.end()) {
      if (layers.size() == kMostLayers) continue;
      const bool shows =
          (areOneSurface(*point.face, *seen.face) || !areOpposite(*point.face, *seen.face)) &&
          areOneLayer(*seenInstead(surfaces, points_, point).face, *point.face);
      layer = layers.emplace(layers.end(), point.face, shows);
    }
    changes |= !layer->second;
    if (layer->second) showing_.push_back({point.face->triangle, cell});
  }
  if (!changes) showing_.resize(first);
}

}  // namespace voxpipe
