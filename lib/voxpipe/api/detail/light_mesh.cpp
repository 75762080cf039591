#include "voxpipe/api/detail/light_mesh.hpp"

#include "voxpipe/core/disjoint_sets.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/refit/simplify.hpp"
#include "voxpipe/tree/brick_rows.hpp"

// A mesh is simplified in two stages. The first thins each brick as it is made, within a small
// error. The second sees the whole of what is left, and collapses its cheapest edges first.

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

/// About the fewest triangles that a closed part takes, as a tetrahedron, and that a tunnel adds.
constexpr std::int64_t kTrianglesPerPart = 4;
constexpr std::int64_t kTrianglesPerTunnel = 16;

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

/// `fewest` is how far the mesh could be simplified at all.
std::string explainMissedBudget(const refit::TriangleMesh& mesh, std::size_t fewest, int budget) {
  DisjointSets sets(mesh.positions.size());
  for (const auto& [a, b, c] : mesh.triangles) {
    sets.join(a, b);
    sets.join(a, c);
  }
  std::int64_t parts = 0;
  for (std::uint32_t vertex = 0; vertex < mesh.positions.size(); ++vertex) {
    parts += sets.find(vertex) == vertex ? 1 : 0;
  }
  // By Euler's formula, a closed mesh has vertices - triangles / 2 = 2 (parts - tunnels).
  const std::int64_t tunnels =
      parts - (std::ssize(mesh.positions) - std::ssize(mesh.triangles) / 2) / 2;

  // The remedy is for whatever takes up more than half of the budget.
  const char* remedy =
      "thin walls would cross; thicken them with voxmorph offset --by 1, or allow more triangles";
  if (parts > 1 && kTrianglesPerPart * parts > budget / 2) {
    remedy =
        "drop crumbs with voxsplit --largest 1, fill hollows with voxelize --fill outer, or join "
        "parts with voxmorph offset --by 1";
  } else if (kTrianglesPerTunnel * tunnels > budget / 2) {
    remedy = "close gaps with voxelize --fill outer, or with voxmorph offset --by 1";
  }
  return fmt::format(
      "its {} parts and {} tunnels need {} triangles, and {} were asked for, so it has {} to keep "
      "its shape; {}",
      parts, tunnels, fewest, budget, mesh.triangles.size(), remedy);
}

struct Stages {
  /// In cells.
  double thinningError;
  refit::Budget budget;
};

Stages stagesFor(const RefitPlan& plan, std::size_t bricks) {
  if (plan.triangles) {
    // The bricks cover a surface, so the root of their number is about the model's width.
    const double width = kBrickSide * std::sqrt(static_cast<double>(bricks));
    const double share = std::min(kThinningPerWidth * width / *plan.triangles, kMostThinning);
    return {std::max(share, kUnseenError),
            {.triangles = static_cast<std::size_t>(*plan.triangles), .freeError = kUnseenError}};
  }
  const double error = plan.error.value_or(kUnseenError);
  return {std::max(error / kThinningDivisor, std::min(kHarmlessThinning, 2 * error)),
          {.freeError = kUnseenError, .error = error - error / kReserveDivisor}};
}

}  // namespace

LightMesh makeLightMesh(const LazyMesh& full, const RefitPlan& plan, const Warn& warn) {
  const Grid& grid = full.tree().info().grid;
  const refit::PieceSource source{
      full.bricks(), [&](Coord brick) { return pieceOf(full.makePatch(brick), grid, plan); }};
  if (!plan.simplifies) {
    const refit::TriangleMesh whole = refit::gather(source);
    return {whole, whole};
  }

  const Stages stages = stagesFor(plan, source.keys.size());
  const auto rounded = [&](const Vec3& place) {
    // A face across an axis lies on a whole step, so this takes the drift out of its coordinate.
    const Vec3 onStep = glm::round(place * double{kEdgeSteps}) / double{kEdgeSteps};
    return asStored(grid.toWorld(onStep), grid, plan.isInFloats);
  };
  refit::Piece fine = refit::thin(source, stages.thinningError);
  LightMesh light{{}, fine};
  light.mesh = refit::simplify(fine, stages.budget, rounded);
  if (plan.triangles && light.mesh.triangles.size() > stages.budget.triangles) {
    // The topology makes the budget unreachable, and chasing it has ruined the shape. Retry with
    // the budget on top of what the topology needs.
    const std::size_t fewest = light.mesh.triangles.size();
    refit::Budget larger = stages.budget;
    larger.triangles += fewest;
    light.mesh = refit::simplify(std::move(fine), larger, rounded);
    warn(explainMissedBudget(light.mesh, fewest, *plan.triangles));
  }
  return light;
}

}  // namespace voxpipe::api
