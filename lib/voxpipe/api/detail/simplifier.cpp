#include "voxpipe/api/detail/simplifier.hpp"

#include "voxpipe/tree/brick_rows.hpp"
#include "voxpipe/tree/surface.hpp"

namespace voxpipe::api {
namespace {

/// In cells. The surface channel is about this noisy, so detail below it is always dropped.
constexpr double kUnseenError = 0.06;

/// In cells. The first stage overrates small errors, since it takes noise for detail. At this
/// limit, 99% of the surface stayed within half of it on the models that were measured.
constexpr double kHarmlessThinning = 0.1;

// The next four were found by trial. Larger ones save time and memory, and cost accuracy.

/// At a budget of triangles, the final error grows as the model's width over that budget. The first
/// stage may take this share of that ratio, in cells.
constexpr double kThinningPerWidth = 0.25;
/// In cells: the first stage takes no more than this, however small the budget.
constexpr double kMostThinning = 0.5;
/// At a given error, the first stage may take one part in this many.
constexpr double kThinningDivisor = 3;
/// The second stage then gives up at most one part in this many. That is less than the first may
/// take, since the errors of the two seldom add up in full.
constexpr double kReserveDivisor = 4;

/// The point of grid space that a position will stand for once it is in the file.
Vec3 asStored(const Vec3& world, const Grid& grid, bool isInFloats) {
  // These are volatile so that no optimiser drops the rounding to float.
  const volatile float x = static_cast<float>(world.x);
  const volatile float y = static_cast<float>(world.y);
  const volatile float z = static_cast<float>(world.z);
  return grid.toGrid(isInFloats ? Vec3(x, y, z) : world);
}

refit::Piece pieceOf(Patch patch, const Grid& grid, const RefitPlan& plan) {
  refit::Piece piece;
  piece.mayCross = plan.mayCross;
  piece.positions = std::move(patch.chunk.positions);
  for (Vec3& position : piece.positions) position = asStored(position, grid, plan.isInFloats);
  piece.triangles.reserve(patch.chunk.faces.size());
  for (const Face& face : patch.chunk.faces) piece.triangles.push_back({face[0], face[1], face[2]});
  piece.materials = std::move(patch.chunk.faceMaterials);
  for (const auto& [vertex, name] : patch.shared) {
    piece.joints.push_back({vertex, {name.place, name.variant}});
  }
  return piece;
}

}  // namespace

Simplifier::Simplifier(const LazyMesh& full, const RefitPlan& plan, const Progress& progress)
    : grid_(full.tree().info().grid),
      flatSides_(full.flatSides()),
      plan_(plan),
      progress_(progress),
      source_{full.bricks(), [&full, &plan](Coord brick) {
                return pieceOf(full.makePatch(brick), full.tree().info().grid, plan);
              }} {
  if (plan.triangles) {
    // The bricks cover a surface, so the root of their number is about the model's width.
    const double width = kBrickSide * std::sqrt(static_cast<double>(source_.keys.size()));
    thinningError_ =
        std::clamp(kThinningPerWidth * width / *plan.triangles, kUnseenError, kMostThinning);
    budget_ = {.triangles = static_cast<std::size_t>(*plan.triangles), .freeError = kUnseenError};
  } else {
    const double error = plan.error.value_or(kUnseenError);
    thinningError_ = std::max(error / kThinningDivisor, std::min(kHarmlessThinning, 2 * error));
    budget_ = {.freeError = kUnseenError, .error = error - error / kReserveDivisor};
  }
}

refit::Piece Simplifier::whole() const { return refit::gather(source_); }

refit::Piece Simplifier::thinned(refit::Crossings crossings) const {
  return refit::thin(source_, thinningError_, crossings, progress_);
}

refit::Piece Simplifier::simplified(refit::Piece fine, std::size_t extraTriangles) const {
  const auto rounded = [&](const Vec3& place) {
    // A face across an axis lies on a whole step, so this takes the drift out of its coordinate.
    const Vec3 onStep = glm::round(place * double{kEdgeSteps}) / double{kEdgeSteps};
    const Vec3 within = glm::clamp(onStep, flatSides_.low + 0.5, flatSides_.high + 0.5);
    return asStored(grid_.toWorld(within), grid_, plan_.isInFloats);
  };
  refit::Budget budget = budget_;
  budget.triangles += extraTriangles;
  return refit::simplify(std::move(fine), budget, rounded);
}

}  // namespace voxpipe::api
