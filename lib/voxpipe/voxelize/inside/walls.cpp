#include "voxpipe/voxelize/inside/walls.hpp"

#include <algorithm>
#include <cmath>

#include "voxpipe/core/format.hpp"
#include "voxpipe/voxelize/inside/vote.hpp"

namespace voxpipe {
namespace {

/// Under this share of the model, such as a flame with a halo, it is not worth failing a job over.
constexpr double kMinorRooms = 0.2;

/// All shells and caps as one body.
Bodies capAsAWhole(const ShelledMesh& mesh, const std::vector<Cap>& caps) {
  Bodies bodies;
  bodies.all.emplace_back();
  for (const std::uint32_t shell : mesh.shellOf) {
    bodies.bodyOf.push_back(shell == kNoShell ? kNoBody : 0);
  }
  for (const Cap& cap : caps) {
    bodies.caps.push_back(cap.corners);
    bodies.bodyOf.push_back(0);
    bodies.all[0].holeCount += cap.startsHole ? 1 : 0;
  }
  return bodies;
}

void report(const Bodies& bodies, const VoxelizeOptions& options) {
  int holes = 0;
  int sheets = 0;
  double volume = 0;
  double roomVolume = 0;
  for (const Body& body : bodies.all) {
    holes += body.role != Role::kNone ? body.holeCount : 0;
    sheets += body.role == Role::kNone && body.isOpen ? 1 : 0;
    volume += std::abs(body.volume);
    roomVolume -= body.role == Role::kNone && body.isRoom ? body.volume : 0;
  }
  options.note(fmt::format("holes capped: {}; cracks sewn: {}; open parts left unfilled: {}", holes,
                           bodies.seamCount, sheets));
  // Air does not reach into a closed room, so Fill::kOuter fills it in any case.
  if (roomVolume == 0 || options.fill == Fill::kOuter) return;
  const Warn& tell = roomVolume < kMinorRooms * volume ? options.note : options.warn;
  tell(
      "a closed shell faces inward around smaller parts, so it is taken for a room and left "
      "empty; say --facing keep if it is one, or --facing flip if the model is inside out");
}

}  // namespace

Walls::Walls(std::vector<Point>& points, const ShelledMesh& mesh, const VoxelizeOptions& options) {
  Bodies bodies;
  if (options.fill == Fill::kWinding) {
    const std::vector<Cap> holes = capHoles(points, mesh);
    capField = CapField(points, holes);
    bodies = capAsAWhole(mesh, holes);
  } else {
    bodies = closeBodies(points, mesh);
    judgeBodies(points, mesh, options.facing != Facing::kAuto, bodies);
    sinkCaps(points, mesh, bodies);
  }
  report(bodies, options);

  for (const Body& body : bodies.all) roles.push_back(body.role);
  fillsNegative = std::ranges::count(roles, Role::kHollow) == 0;
  bodyOf = std::move(bodies.bodyOf);
  std::size_t faceCount = mesh.triangles.size();
  for (std::size_t i = 0; i < bodies.caps.size(); ++i) {
    const std::size_t face = mesh.triangles.size() + i;
    if (roleOf(face) == Role::kNone) continue;
    caps.push_back(bodies.caps[i]);
    bodyOf[faceCount++] = bodyOf[face];
  }
  bodyOf.resize(faceCount);
}

}  // namespace voxpipe
