#include "voxpipe/pipeline/light_mesh.hpp"

#include "voxpipe/core/disjoint_sets.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/meshing/hybrid/hybrid.hpp"
#include "voxpipe/meshing/sharp/sharp.hpp"
#include "voxpipe/refit/simplify.hpp"
#include "voxpipe/tree/brick_rows.hpp"
#include "voxpipe/tree/window.hpp"

namespace voxpipe {
namespace {

/// In cells: what is lost in any case, being about the noise of the surface channel.
constexpr double kUnseenError = 0.06;

Vec3 roundedOn(const Grid& grid, const Vec3& world, bool isInFloats) {
  // Volatile, so that no optimiser takes the way to float and back for nothing.
  const volatile float x = static_cast<float>(world.x);
  const volatile float y = static_cast<float>(world.y);
  const volatile float z = static_cast<float>(world.z);
  return grid.toGrid(isInFloats ? Vec3(x, y, z) : world);
}

refit::PieceSource sourceOf(const Tree& tree, const MeshPlan& plan, bool isInFloats) {
  refit::PieceSource source;
  RegionWindow window(streamOf(tree), kAdjacentRegions);
  while (const std::optional<Coord> key = window.advance()) {
    (plan.isSharp() ? SurfaceAround(tree, *key).bricksWithCubes()
                    : plan.bricksToMesh(regionsAround(tree, *key)))
        .forEach([&](int slot) { source.keys.push_back(*key * 8 + slotCoord(slot)); });
  }
  source.make = [&tree, &plan, isInFloats](Coord key) {
    const Neighbourhood<Brick> bricks = regionsAround(tree, key >> 3).around(slotIndex(key));
    Patch patch = plan.isSharp() ? makeSharpPatch(bricks, SurfaceAround(tree, key >> 3), key, plan)
                                 : makeHybridPatch(bricks, key, plan);
    refit::Piece piece;
    piece.mayCross = plan.isHybrid();
    piece.positions = std::move(patch.chunk.positions);
    for (Vec3& position : piece.positions) position = roundedOn(plan.grid, position, isInFloats);
    piece.triangles.reserve(patch.chunk.faces.size());
    for (const Face& face : patch.chunk.faces) {
      piece.triangles.push_back({face[0], face[1], face[2]});
    }
    piece.materials = std::move(patch.chunk.faceMaterials);
    for (const auto& [vertex, name] : patch.shared) {
      piece.joints.push_back({vertex, {name.place, name.variant}});
    }
    return piece;
  };
  return source;
}

void warnOfBudget(const refit::TriangleMesh& mesh, std::size_t fewest, int budget,
                  const Warn& warn) {
  DisjointSets sets(mesh.positions.size());
  for (const auto& [a, b, c] : mesh.triangles) {
    sets.join(a, b);
    sets.join(a, c);
  }
  std::int64_t parts = 0;
  for (std::uint32_t vertex = 0; vertex < mesh.positions.size(); ++vertex) {
    parts += sets.find(vertex) == vertex ? 1 : 0;
  }
  const std::int64_t tunnels =
      parts - (std::ssize(mesh.positions) - std::ssize(mesh.triangles) / 2) / 2;
  const char* remedy = 4 * parts > budget / 2 && parts > 1
                           ? "drop crumbs with voxsplit --largest 1, fill hollows with voxelize "
                             "--fill outer, or join parts with voxmorph offset --by 1"
                       : 16 * tunnels > budget / 2
                           ? "close gaps with voxelize --fill outer, or with voxmorph offset --by 1"
                           : "thin walls would cross; thicken them with voxmorph offset --by 1, or "
                             "allow more triangles";
  warn(
      fmt::format("its {} parts and {} tunnels need {} triangles, and {} were asked for, so it has "
                  "{} to keep its shape; {}",
                  parts, tunnels, fewest, budget, mesh.triangles.size(), remedy));
}

}  // namespace

LightMesh makeLightMesh(const Tree& tree, const MeshOptions& options, const RefitOptions& refit,
                        const Warn& warn) {
  MeshOptions bare = options;
  bare.colors = MeshColors::kNone;
  bare.attributes = bare.shade = false;
  bare.separateTouching = refit.isInFloats;
  const MeshPlan plan(bare, tree.info());
  const refit::PieceSource source = sourceOf(tree, plan, refit.isInFloats);
  if (!refit.simplifies() && options.colors != MeshColors::kTexture) {
    refit::TriangleMesh whole = refit::gather(source);
    return {whole, whole};
  }

  // The first stage may take a small share of the error that the second will. At a budget, that
  // grows as the model's width over its triangles.
  refit::Budget budget{.triangles = static_cast<std::size_t>(refit.triangles.value_or(0)),
                       .freeError = kUnseenError};
  if (!refit.triangles) budget.error = refit.error.value_or(kUnseenError);
  const double width = kBrickSide * std::sqrt(static_cast<double>(source.keys.size()));
  const double share =
      refit.triangles ? std::min(0.25 * width / *refit.triangles, 0.5) : budget.error / 3;
  refit::Piece fine = refit::thin(source, std::max(share, std::min(kUnseenError, budget.error)));
  if (!refit.triangles) budget.error -= std::min(share, budget.error / 4);
  LightMesh light{{}, fine};
  const auto rounded = [&](const Vec3& place) {
    return roundedOn(plan.grid, plan.grid.toWorld(place), refit.isInFloats);
  };
  light.mesh = refit::simplify(fine, budget, rounded);
  if (refit.triangles && light.mesh.triangles.size() > budget.triangles) {
    // What could be simplified has been ruined to no avail. It gets the budget to itself.
    const std::size_t fewest = light.mesh.triangles.size();
    budget.triangles += fewest;
    light.mesh = refit::simplify(std::move(fine), budget, rounded);
    warnOfBudget(light.mesh, fewest, *refit.triangles, warn);
  }
  return light;
}

}  // namespace voxpipe
