#pragma once

#include <atomic>
#include <mutex>
#include <optional>

#include "voxpipe/core/buckets.hpp"
#include "voxpipe/geometry/sight.hpp"
#include "voxpipe/voxelize/inside/shells.hpp"

namespace voxpipe {

/// Which surface each triangle belongs to, and how open to view it is. Safe for any thread.
class Surfaces {
 public:
  /// A triangle's surface and rough direction, as bits in the low half and their opposites in the
  /// high. So the union of the tags in a cell shows whether it holds more than one surface.
  using Tag = std::uint64_t;
  static bool areSeveral(Tag tags) { return (tags & tags >> 32) != 0; }

  /// `mesh` is turned as `repaired` says, and must outlive this.
  Surfaces(const Mesh& mesh, const Grid& grid, const ShelledMesh& repaired);

  Tag tagOf(std::size_t triangle) const { return tags_[triangle]; }
  /// Its shell; or, if it is in none, a number for its material.
  static std::uint32_t surfaceOf(Tag tag) { return static_cast<std::uint32_t>(tag) >> 3; }

  /// Whether it is the twin that looks into a solid.
  bool looksInward(std::size_t triangle) const { return sides_[triangle] == Side::kInward; }
  /// Whether a viewer sees it from the other side than the one that it was turned to.
  bool isReversed(std::size_t triangle) const { return sides_[triangle] == Side::kReversedTwin; }

  /// In cells, not snapped; counter-clockwise from the side that a viewer sees.
  Sight::Face faceOf(std::size_t triangle) const;
  /// In cells: faces nearer than this were meant to coincide.
  double tolerance() const { return tolerance_; }

  /// About the share of the sky that its front sees, with a little for open space indoors. It is
  /// found on first use, for a patch of like triangles at once.
  double opennessOf(std::size_t triangle) const;

 private:
  enum class Side : std::uint8_t { kFront, kTwin, kReversedTwin, kInward, kNoWall };

  struct Patches {
    Sight sight;
    std::vector<std::uint32_t> patchOf;
    Buckets<std::uint32_t> members;
    std::vector<std::atomic<float>> openness;  // Plus one; zero until it is known.
  };

  Patches findPatches() const;
  double measure(std::span<const std::uint32_t> triangles) const;

  const Mesh& mesh_;
  Grid grid_;
  std::vector<Tag> tags_;
  std::vector<Side> sides_;
  std::vector<bool> isPooled_;  // For each surface: whether it shares its patches with others.
  double tolerance_;
  mutable std::mutex findingPatches_;
  mutable std::atomic<bool> hasPatches_ = false;
  mutable std::optional<Patches> patches_;
};

}  // namespace voxpipe
