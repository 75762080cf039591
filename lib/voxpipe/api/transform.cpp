#include <cmath>
#include <numbers>

#include "voxpipe/api/detail/job.hpp"
#include "voxpipe/api/detail/resampling.hpp"
#include "voxpipe/api/edits.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/option_checks.hpp"
#include "voxpipe/surface/measure.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe::api {
namespace {

using Placement = TransformOptions::Placement;

/// In cells: a move is rounded in silence by less than this, and resamples nothing for less than
/// that.
constexpr double kUnnoticedRounding = 0.01;
constexpr double kNegligibleFraction = 1e-3;

/// Whether the matrix keeps angles, apart from rounding.
bool isSimilarity(const Matrix& matrix) {
  constexpr double kTolerance = 1e-6;
  const Matrix products = glm::transpose(matrix) * matrix;
  for (int axis = 0; axis < 3; ++axis) {
    const Vec3 deviation = products[axis] / products[0][0] - Matrix(1)[axis];
    if (!(glm::length(deviation) < kTolerance)) return false;
  }
  return true;
}

/// The same map, if it is one of the 48 that take cells to cells.
std::optional<Orientation> asOrientation(const Matrix& matrix) {
  Orientation orientation;
  for (int axis = 0; axis < 3; ++axis) {
    const Vec3 row = glm::transpose(matrix)[axis];
    const Vec3 whole = glm::round(row);
    if (glm::length(row - whole) > 1e-12 || glm::dot(whole, whole) != 1) return std::nullopt;
    orientation.from[axis] = whole.x != 0 ? 0 : whole.y != 0 ? 1 : 2;
    orientation.flips[axis] = whole[orientation.from[axis]] < 0;
  }
  return orientation;
}

Coord roundToCells(const Vec3& distance, const Job& job) {
  const Vec3 whole = glm::round(distance);
  Coord cells;
  for (int axis = 0; axis < 3; ++axis) {
    if (!(std::abs(whole[axis]) <= INT32_MAX)) {
      throw Error(ErrorKind::kLimit,
                  fmt::format("a move of {:g} cells ends beyond the coordinate limit of {}",
                              whole[axis], kCoordLimit));
    }
    cells[axis] = static_cast<std::int32_t>(whole[axis]);
  }
  if (glm::length(distance - whole) > kUnnoticedRounding) {
    job.warn(fmt::format("--by is {:g},{:g},{:g} cells; moving by {},{},{}", distance.x, distance.y,
                         distance.z, cells.x, cells.y, cells.z));
  }
  return cells;
}

/// Moves the surface so that the low corner or the middle of its bounds is at the world's origin.
/// It is sampled anew if need be, so that the grid stays the one that other trees line up with.
Stream placeSurfaceAtOrigin(Stream input, const TransformOptions& options) {
  // In cells. The surface channel is not known any better.
  constexpr double kCloseEnough = 0.01;
  Tree tree = collect(input);
  const SurfaceMeasures surface = measureSurface(tree);
  if (surface.empty()) return streamOf(std::move(tree));
  const Grid grid = tree.info().grid;
  const Vec3 anchor =
      options.placement == Placement::kCenter ? (surface.low + surface.high) / 2.0 : surface.low;
  const Vec3 distance = grid.toGrid(Vec3(0)) - anchor;
  const Vec3 whole = glm::round(distance);
  if (glm::length(distance - whole) < kCloseEnough) {
    return translate(streamOf(std::move(tree)), cellAt(whole));
  }
  return streamOf(resampleThrough(tree, {Matrix(1), distance}, grid, options.maxSurface));
}

/// Moves the low corner or the middle of the bounds to the origin of the grid or of the world.
Stream placeAtOrigin(Tree tree, const TransformOptions& options) {
  Box bounds = boundsOf(tree);
  if (bounds.empty()) bounds = {{}, Coord::all(-1)};
  // The middle may lie half way through a cell, so this counts in half cells.
  const Coord twiceAnchor =
      bounds.min +
      (options.placement == Placement::kCenter ? bounds.max + Coord::all(1) : bounds.min);
  const double size = tree.info().grid.size;
  if (options.inWorld) tree.setGrid({size, toVec3(twiceAnchor & 1) * (-size / 2)});
  Stream placed = translate(streamOf(std::move(tree)), -(twiceAnchor >> 1));
  if (!options.inWorld || !placed->info().channels.has(Channel::kSurface)) return placed;
  return placeSurfaceAtOrigin(std::move(placed), options);
}

}  // namespace

glm::dmat3 rotation(int axis, double degrees) {
  requireBetween("the axis", axis, 0, 2);
  const double angle = std::remainder(degrees, 360);
  const double radians = angle * (std::numbers::pi / 180);
  Vec2 turned(std::cos(radians), std::sin(radians));
  if (std::fmod(angle, 90) == 0) turned = glm::round(turned);
  const int u = (axis + 1) % 3;
  const int v = (axis + 2) % 3;
  Matrix matrix(1);
  matrix[u][u] = matrix[v][v] = turned.x;
  matrix[u][v] = turned.y;
  matrix[v][u] = -turned.y;
  return matrix;
}

glm::dmat3 mirror(int axis) {
  requireBetween("the axis", axis, 0, 2);
  Matrix matrix(1);
  matrix[axis][axis] = -1;
  return matrix;
}

void validate(const TransformOptions& options) {
  requireFor("--by", true, options.inWorld || options.by == glm::round(options.by),
             "whole numbers of cells, or --world");
  if (!isSimilarity(options.linear)) {
    throw OptionError("the matrix may only turn, mirror, and scale all axes alike");
  }
}

Voxels transform(Voxels tree, const TransformOptions& options, const Context& context) {
  validate(options);
  const Job job(context);
  const std::string name = tree.name();
  Stream stream = std::move(tree).stream();
  const Grid grid = stream->info().grid;
  const Vec3 distance = options.inWorld ? options.by / grid.size : options.by;
  const bool isPlaced = options.placement != Placement::kKeep;
  const std::optional<Orientation> orientation = asOrientation(options.linear);

  // A tree can move by a part of a cell if it has a surface, or is resampled in any case.
  const bool takesFractions =
      !isPlaced && (!orientation || stream->info().channels.has(Channel::kSurface));
  const Vec3 fraction = takesFractions ? distance - glm::round(distance) : Vec3(0);
  const Coord cells = roundToCells(distance - fraction, job);

  if (!orientation || glm::length(fraction) > kNegligibleFraction) {
    const Vec3 pivot = options.inWorld ? grid.toGrid(Vec3(0)) : Vec3(0);
    const Affine toResult{options.linear, pivot - options.linear * pivot + fraction};
    const Tree whole = collect(stream);
    stream = streamOf(
        naming(name, [&] { return resampleThrough(whole, toResult, grid, options.maxSurface); }));
  } else if (*orientation != Orientation{}) {
    Tree whole = orient(collect(stream), *orientation);
    if (options.inWorld) whole.setGrid({grid.size, (*orientation)(grid.origin)});
    stream = streamOf(std::move(whole));
  }
  if (isPlaced) stream = placeAtOrigin(collect(stream), options);
  return job.result(translate(std::move(stream), cells), name);
}

}  // namespace voxpipe::api
