#include "voxpipe/voxelize/paint/surfaces.hpp"

#include <algorithm>
#include <bit>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/parallel.hpp"

namespace voxpipe {
namespace {

/// A unit normal leans along an axis from this on.
constexpr double kLeaning = 0.35;
/// Shares of the mesh's size, and of its distance from the origin: the rounding in its file.
constexpr double kOfSize = 3e-6;
constexpr double kOfDistance = 2e-7;

/// Patches are cut by a grid of so many steps across the mesh.
constexpr int kPatchSteps = 16;
/// Of more open shells than this, such as leaves, the small ones are measured together.
constexpr std::ptrdiff_t kMostCards = 1024;
constexpr std::size_t kCardTriangles = 32;
constexpr Surfaces::Tag kDirectionBits = Surfaces::Tag{7} << 32 | 7;
/// The first rays settle it if they all agree.
constexpr int kFirstRays = 6;
constexpr int kRays = 20;
/// What a ray counts for that meets a front face at the mesh's radius or farther.
constexpr double kIndoors = 0.25;
/// Rays start this share of the radius off their face, clear of the rounding of floats.
constexpr double kLift = 1e-5;

Surfaces::Tag makeTag(std::uint32_t surface, const Vec3& facing) {
  std::uint32_t low = surface << 3;
  std::uint32_t high = ~surface << 3;
  const double least = kLeaning * glm::length(facing);
  for (int axis = 0; axis < 3; ++axis) {
    low |= facing[axis] > least ? 1U << axis : 0;
    high |= facing[axis] < -least ? 1U << axis : 0;
  }
  return Surfaces::Tag{high} << 32 | low;
}

std::vector<bool> findPooled(const ShelledMesh& mesh) {
  if (std::ssize(mesh.shells) <= kMostCards) return {};
  std::vector<std::size_t> sizes(mesh.shells.size());
  for (const std::uint32_t shell : mesh.shellOf) {
    if (shell != kNoShell) ++sizes[shell];
  }
  std::vector<bool> isCard(sizes.size());
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    isCard[i] = sizes[i] <= kCardTriangles && !mesh.shells[i].isNearlyClosed();
  }
  return std::count(isCard.begin(), isCard.end(), true) > kMostCards ? isCard : std::vector<bool>();
}

double toleranceOf(const Mesh& mesh) {
  Vec3 low = mesh.positions[mesh.triangles[0][0]];
  Vec3 high = low;
  for (std::size_t step = 0; const Corners& corners : mesh.triangles) {
    throwIfCancelledAt(step++);
    for (const std::uint32_t corner : corners) {
      low = glm::min(low, mesh.positions[corner]);
      high = glm::max(high, mesh.positions[corner]);
    }
  }
  return kOfSize * glm::distance(low, high) + kOfDistance * glm::length(glm::max(-low, high));
}

}  // namespace

Surfaces::Surfaces(const Mesh& mesh, const Grid& grid, const ShelledMesh& repaired)
    : mesh_(mesh),
      grid_(grid),
      tags_(mesh.triangles.size()),
      sides_(mesh.triangles.size()),
      isPooled_(findPooled(repaired)),
      tolerance_(std::min(toleranceOf(mesh) / grid.size, 1.0 / 16)) {
  parallelForRanges(tags_.size(), 1 << 15, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const std::uint32_t shell = repaired.shellOf[i];
      if (!repaired.isTwin(i)) {
        sides_[i] = shell == kNoShell ? Side::kNoWall : Side::kFront;
      } else if (repaired.isTurned[i] == 0) {
        sides_[i] = Side::kTwin;
      } else {
        sides_[i] = repaired.twins[i] == Twin::kOfSolid ? Side::kInward : Side::kReversedTwin;
      }
      const auto loose = static_cast<std::uint32_t>(repaired.shells.size() + mesh.materialOf(i));
      const auto& [a, b, c] = mesh.triangles[i];
      const Vec3 facing = scaledNormalOf({mesh.positions[a], mesh.positions[b], mesh.positions[c]});
      tags_[i] = makeTag(shell == kNoShell ? loose : shell, isReversed(i) ? -facing : facing);
    }
  });
}

Sight::Face Surfaces::faceOf(std::size_t triangle) const {
  const auto at = [&](int corner) {
    return grid_.toGrid(mesh_.positions[mesh_.triangles[triangle][corner]]);
  };
  return isReversed(triangle) ? Sight::Face{at(0), at(2), at(1)} : Sight::Face{at(0), at(1), at(2)};
}

Surfaces::Patches Surfaces::findPatches() const {
  Sight sight(tags_.size(), [&](std::size_t i) {
    return sides_[i] == Side::kNoWall || looksInward(i) ? std::nullopt : std::optional(faceOf(i));
  });
  // A table of open addressing, from a tag and a place to its patch.
  using Key = std::pair<Tag, std::uint32_t>;
  std::vector<Key> keys;
  std::vector<std::uint32_t> table(std::bit_ceil(2 * tags_.size()), UINT32_MAX);
  std::vector<std::uint32_t> patchOf(tags_.size());
  for (std::size_t i = 0; i < tags_.size(); ++i) {
    throwIfCancelledAt(i);
    const Sight::Face face = faceOf(i);
    const Vec3 share = ((face[0] + face[1] + face[2]) / 3.0 - sight.centre()) / sight.radius();
    const glm::uvec3 place((glm::clamp(share, -1.0, 1.0) + 1.0) * (kPatchSteps / 2.0));
    const bool isPooled = surfaceOf(tags_[i]) < isPooled_.size() && isPooled_[surfaceOf(tags_[i])];
    const Key key{isPooled ? tags_[i] & kDirectionBits : tags_[i],
                  place.x | place.y << 8 | place.z << 16};
    std::size_t entry =
        (key.first ^ key.first >> 29 ^ std::uint64_t{key.second} << 8) * 0x9e3779b97f4a7c15 >> 32;
    while (table[entry &= table.size() - 1] != UINT32_MAX && keys[table[entry]] != key) ++entry;
    if (table[entry] == UINT32_MAX) {
      table[entry] = static_cast<std::uint32_t>(keys.size());
      keys.push_back(key);
    }
    patchOf[i] = table[entry];
  }
  Buckets<std::uint32_t> members(keys.size(), [&](const auto& add) {
    for (std::uint32_t i = 0; i < patchOf.size(); ++i) {
      throwIfCancelledAt(i);
      add(patchOf[i], i);
    }
  });
  return {std::move(sight), std::move(patchOf), std::move(members),
          std::vector<std::atomic<float>>(keys.size())};
}

double Surfaces::measure(std::span<const std::uint32_t> triangles) const {
  throwIfCancelled();
  const Sight& sight = patches_->sight;
  std::vector<double> areaUpTo;
  areaUpTo.reserve(triangles.size());
  double area = 0;
  for (const std::uint32_t triangle : triangles) {
    areaUpTo.push_back(area += glm::length(scaledNormalOf(faceOf(triangle))));
  }

  // The back of a twin hides nothing, or its own partner would hide it.
  const Sight::Stops stops = [&](const Sight::Hit& hit) {
    return !hit.isBack || sides_[hit.face] == Side::kFront;
  };
  double sum = 0;
  for (int ray = 0; ray < kRays; ++ray) {
    if (ray == kFirstRays && (sum == 0 || sum == kFirstRays)) return sum / kFirstRays;
    const double share = glm::fract(0.5 + 0.4142135623730951 * ray);
    const auto [a, b, c] =
        faceOf(triangles[std::ranges::lower_bound(areaUpTo, share * area) - areaUpTo.begin()]);
    const Vec3 normal = unitOrZero(scaledNormalOf({a, b, c}));
    const Vec2 weights = spreadWeights(5 * ray);
    const Vec3 from =
        a + (b - a) * weights.x + (c - a) * weights.y + normal * (kLift * sight.radius());
    // The sum has Lambert's distribution.
    const auto hit = sight.firstHit(from, unitOrZero(normal * 1.01 + spreadDirection(ray)), stops);
    sum += !hit ? 1 : hit->isBack ? 0 : kIndoors * std::min(1.0, hit->distance / sight.radius());
  }
  return sum / kRays;
}

double Surfaces::opennessOf(std::size_t triangle) const {
  if (!hasPatches_) {
    const std::scoped_lock lock(findingPatches_);
    if (!patches_) patches_.emplace(findPatches());
    hasPatches_ = true;
  }
  const std::uint32_t patch = patches_->patchOf[triangle];
  std::atomic<float>& known = patches_->openness[patch];
  float value = known.load(std::memory_order_relaxed);
  if (value == 0) {
    // Two threads may both measure it, and get the same.
    value = static_cast<float>(1 + measure(patches_->members[patch]));
    known.store(value, std::memory_order_relaxed);
  }
  return value - 1;
}

}  // namespace voxpipe
