#include "voxpipe/refit/simplify/shells.hpp"

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/disjoint_sets.hpp"

namespace voxpipe::refit {

std::int64_t Shells::tunnels() const {
  std::int64_t sum = 0;
  for (const Shell& shell : all) sum += shell.tunnels();
  return sum;
}

Shells findShells(const TriangleMesh& mesh) {
  DisjointSets sets(mesh.positions.size());
  for (std::size_t step = 0; const auto& [a, b, c] : mesh.triangles) {
    throwIfCancelledAt(step++);
    sets.join(a, b);
    sets.join(a, c);
  }
  Shells shells{{}, std::vector<std::uint32_t>(mesh.positions.size(), kNone)};
  for (std::uint32_t vertex = 0; vertex < mesh.positions.size(); ++vertex) {
    std::uint32_t& number = shells.ofVertex[sets.find(vertex)];
    if (number == kNone) {
      number = static_cast<std::uint32_t>(shells.all.size());
      shells.all.emplace_back();
    }
    shells.ofVertex[vertex] = number;
    ++shells.all[number].vertices;
    shells.all[number].bounds.add(mesh.positions[vertex] - mesh.positions[0]);
  }
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    throwIfCancelledAt(i);
    const std::uint32_t corner = mesh.triangles[i][0];
    Shell& shell = shells.all[shells.ofVertex[corner]];
    const Vec3 facing = mesh.facingOf(i);
    ++shell.triangles;
    shell.area += glm::length(facing) / 2;
    shell.volume +=
        glm::dot(mesh.positions[corner] - mesh.positions[sets.find(corner)], facing) / 6;
  }
  return shells;
}

void keepShells(Piece& piece, const std::function<bool(const Shell&)>& isKept) {
  VOXPIPE_ASSERT(!piece.witnesses);
  const Shells shells = findShells(piece);
  std::vector<bool> keeps;
  keeps.reserve(shells.all.size());
  for (const Shell& shell : shells.all) keeps.push_back(isKept(shell));

  Piece kept;
  kept.mayCross = piece.mayCross;
  std::vector<std::uint32_t> numbers(piece.positions.size(), kNone);
  for (std::size_t vertex = 0; vertex < numbers.size(); ++vertex) {
    if (!keeps[shells.ofVertex[vertex]]) continue;
    numbers[vertex] = static_cast<std::uint32_t>(kept.positions.size());
    kept.positions.push_back(piece.positions[vertex]);
    if (!piece.quadrics.empty()) kept.quadrics.push_back(piece.quadrics[vertex]);
  }
  for (std::size_t i = 0; i < piece.triangles.size(); ++i) {
    const auto& [a, b, c] = piece.triangles[i];
    if (numbers[a] == kNone) continue;
    kept.triangles.push_back({numbers[a], numbers[b], numbers[c]});
    if (!piece.materials.empty()) kept.materials.push_back(piece.materials[i]);
  }
  piece = std::move(kept);
}

}  // namespace voxpipe::refit
