#include "voxpipe/voxelize/duplicates.hpp"

#include <algorithm>

#include "voxpipe/voxelize/topology.hpp"

namespace voxpipe {
namespace {

/// A triangle, filed under its lowest vertex.
struct Face {
  std::uint32_t middle;
  std::uint32_t high;
  std::uint32_t triangle;
};

/// Whether the corners are a rotation of ascending order.
bool ascends(const Corners& c) { return (c[0] < c[1]) + (c[1] < c[2]) + (c[2] < c[0]) == 2; }

/// The groups of triangles that share all three vertices.
std::vector<std::vector<std::uint32_t>> findGroups(const std::vector<Corners>& triangles,
                                                   std::size_t vertexCount) {
  Buckets<Face> faces(vertexCount, [&](const auto& add) {
    for (std::uint32_t i = 0; i < triangles.size(); ++i) {
      const auto [a, b, c] = triangles[i];
      const std::uint32_t low = std::min(std::min(a, b), c);
      const std::uint32_t high = std::max(std::max(a, b), c);
      if (!hasRepeatedCorner(triangles[i])) add(low, Face{a ^ b ^ c ^ low ^ high, high, i});
    }
  });
  std::vector<std::vector<std::uint32_t>> groups;
  const auto verticesOf = [](Face face) { return std::uint64_t{face.middle} << 32 | face.high; };
  for (std::size_t low = 0; low < vertexCount; ++low) {
    std::ranges::sort(faces[low], {},
                      [&](Face face) { return std::pair(verticesOf(face), face.triangle); });
    forEachRun(faces[low], verticesOf, [&](std::span<Face> same) {
      if (same.size() == 1) return;
      auto& group = groups.emplace_back();
      for (const Face& face : same) group.push_back(face.triangle);
    });
  }
  return groups;
}

/// For each vertex, whether its connected part has a triangle that is not marked as balanced.
std::vector<bool> findOneSidedParts(const std::vector<Corners>& triangles, std::size_t vertexCount,
                                    const std::vector<bool>& isBalanced) {
  SignedSets parts(vertexCount);
  for (const Corners& corners : triangles) {
    if (hasRepeatedCorner(corners)) continue;
    parts.join(corners[0], corners[1]);
    parts.join(corners[0], corners[2]);
  }
  std::vector<bool> isOneSided(vertexCount);
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    if (isBalanced[i] || hasRepeatedCorner(triangles[i])) continue;
    isOneSided[parts.find(triangles[i][0]).root] = true;
  }
  for (std::uint32_t vertex = 0; vertex < vertexCount; ++vertex) {
    isOneSided[vertex] = isOneSided[parts.find(vertex).root];
  }
  return isOneSided;
}

}  // namespace

std::vector<Duplicate> dropDuplicates(std::vector<Corners>& triangles, std::size_t vertexCount) {
  const auto groups = findGroups(triangles, vertexCount);
  if (groups.empty()) return {};

  const auto isAscending = [&](std::uint32_t triangle) { return ascends(triangles[triangle]); };
  const auto balanceOf = [&](const std::vector<std::uint32_t>& group) {
    return 2 * std::ranges::count_if(group, isAscending) - std::ssize(group);
  };
  std::vector<bool> isBalanced(triangles.size());
  for (const auto& group : groups) {
    if (balanceOf(group) != 0) continue;
    for (const std::uint32_t triangle : group) isBalanced[triangle] = true;
  }
  const std::vector<bool> isOneSided = findOneSidedParts(triangles, vertexCount, isBalanced);

  std::vector<Duplicate> duplicates;
  for (const auto& group : groups) {
    const auto balance = balanceOf(group);
    const bool keepsOne = balance != 0 || !isOneSided[triangles[group[0]][0]];
    const bool keptAscends = balance == 0 ? isAscending(group[0]) : balance > 0;
    const std::uint32_t kept = *std::ranges::find(group, keptAscends, isAscending);
    for (const std::uint32_t triangle : group) {
      if (keepsOne && triangle == kept) continue;
      if (keepsOne) duplicates.push_back({triangle, kept, isAscending(triangle) != keptAscends});
      triangles[triangle] = kNoCorners;
    }
  }
  return duplicates;
}

}  // namespace voxpipe
