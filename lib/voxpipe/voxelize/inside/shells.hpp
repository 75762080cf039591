#pragma once

#include <cstdint>
#include <numbers>
#include <vector>

#include "voxpipe/voxelize/inside/rims.hpp"
#include "voxpipe/voxelize/raster/snapped_mesh.hpp"

namespace voxpipe {

/// What is nearly closed has holes of at most this share of its area.
inline constexpr double kSmallHoleShare = 1.0 / 20;

/// Triangles that are joined across edges which exactly two of them share. Measures are in cells.
struct Shell {
  double area = 0;
  double twoSidedArea = 0;
  Vec3 centre{0};
  Vec3 areaVector{0};
  /// About its centre; negative when it faces inward.
  double volume = 0;
  /// Infinite if it needs other shells to close it.
  double rimLength = 0;
  /// The first of the shells that help to close each other, which together are a part.
  std::uint32_t part = 0;
  /// Its part faces inward on purpose.
  bool isRoom = false;

  bool isNearlyClosed() const {
    return rimLength * rimLength <= 4 * std::numbers::pi * area * kSmallHoleShare;
  }
  bool isTwoSided() const { return 2 * twoSidedArea > area; }
  double volumeAbout(const Vec3& point) const {
    return volume + glm::dot(centre - point, areaVector) / 3;
  }
};

struct ShellEdge {
  OpenEdge edge;
  std::uint32_t triangle;  // One whose shell is open there.
};

/// Stands in `shellOf` for a triangle that takes no part.
inline constexpr std::uint32_t kNoShell = UINT32_MAX;

/// Whether a copy of a face looks the other way, and whether such twins close a volume.
enum class Twin : std::uint8_t { kNone, kOfSheet, kOfSolid };

/// A welded mesh, sorted into shells.
struct ShelledMesh {
  // For each triangle.
  std::vector<Corners> triangles;  // As they came, but kNoCorners for a dropped duplicate.
  std::vector<std::uint8_t> isTurned;
  std::vector<std::uint32_t> shellOf;
  std::vector<Twin> twins;

  std::vector<Shell> shells;
  std::vector<ShellEdge> openEdges;  // As turned.
  std::size_t duplicateCount = 0;

  Corners turned(std::size_t triangle) const {
    const auto [a, b, c] = triangles[triangle];
    return isTurned[triangle] != 0 ? Corners{a, c, b} : Corners{a, b, c};
  }
  const Shell& shellAround(std::size_t triangle) const { return shells[shellOf[triangle]]; }
  /// Of the triangles in shells.
  std::size_t turnedCount() const {
    std::size_t count = 0;
    for (std::size_t i = 0; i < shellOf.size(); ++i) {
      count += shellOf[i] != kNoShell ? isTurned[i] : 0;
    }
    return count;
  }
  bool isTwin(std::size_t triangle) const { return twins[triangle] != Twin::kNone; }
};

}  // namespace voxpipe
