// Caps give every body a volume, and sight says whether it is one: lines are drawn through points
// of each body, and judged once for the whole of it.

#include "voxpipe/voxelize/inside/vote.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "voxpipe/core/buckets.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/voxelize/inside/samples.hpp"
#include "voxpipe/voxelize/inside/verdict.hpp"
#include "voxpipe/voxelize/inside/wall_sight.hpp"

namespace voxpipe {
namespace {

/// Points are shared among the bodies by area, within these bounds.
constexpr double kPointsInAll = 512;
constexpr int kLeastPoints = 6;
constexpr int kMostPoints = 64;
constexpr int kLinesPerPoint = 6;
constexpr std::size_t kVotesPerTask = 8;

class Judge {
 public:
  Judge(const std::vector<Point>& points, const ShelledMesh& mesh, Bodies& bodies)
      : points_(points), mesh_(mesh), bodies_(bodies) {}

  void run(std::span<const std::uint32_t> doubtful) {
    std::vector<VolumeSamples> samples = sample(doubtful);
    const auto hasNone = [](const VolumeSamples& s) {
      return s.positive.empty() && s.negative.empty();
    };
    if (std::ranges::all_of(samples, hasNone)) return;
    walls_.emplace(sightOfWalls(points_, mesh_));

    const auto forEach = [&](auto&& decide) {
      std::vector<Verdict> verdicts(doubtful.size());
      parallelForRanges(doubtful.size(), kVotesPerTask, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) verdicts[i] = decide(doubtful[i], samples[i]);
      });
      for (std::size_t i = 0; i < verdicts.size(); ++i) {
        bodies_.all[doubtful[i]].role = verdicts[i].role;
        bodies_.all[doubtful[i]].sinking = verdicts[i].sinking;
      }
    };
    if (std::ranges::any_of(samples, [](const VolumeSamples& s) { return !s.negative.empty(); })) {
      caps_.emplace(bodies_.caps.size(),
                    [&](std::size_t i) { return faceOf(triangleAt(points_, bodies_.caps[i])); });
      forEach([&](std::uint32_t body, const VolumeSamples& own) {
        return Verdict{isCavity(body, own.negative) ? Role::kHollow : Role::kNone};
      });
    }
    hasHollows_ = std::ranges::count(bodies_.all, Role::kHollow, &Body::role) > 0;
    forEach([&](std::uint32_t body, const VolumeSamples& own) { return judge(body, own); });
  }

 private:
  std::vector<VolumeSamples> sample(std::span<const std::uint32_t> doubtful) const {
    const Buckets<std::uint32_t> facesOf(bodies_.all.size(), [&](const auto& add) {
      for (std::uint32_t i = 0; i < bodies_.bodyOf.size(); ++i) {
        throwIfCancelledAt(i);
        const std::uint32_t body = bodies_.bodyOf[i];
        if (body != kNoBody && bodies_.all[body].role == Role::kNone) add(body, i);
      }
    });
    double area = 0;
    for (const std::uint32_t body : doubtful) area += bodies_.all[body].area;

    std::vector<VolumeSamples> samples(doubtful.size());
    parallelForRanges(doubtful.size(), kVotesPerTask, [&](std::size_t begin, std::size_t end) {
      std::vector<Sight::Face> faces;
      for (std::size_t i = begin; i < end; ++i) {
        faces.clear();
        faces.reserve(facesOf[doubtful[i]].size());
        for (std::size_t step = 0; const std::uint32_t face : facesOf[doubtful[i]]) {
          throwIfCancelledAt(step++);
          const std::size_t count = mesh_.triangles.size();
          faces.push_back(faceOf(
              triangleAt(points_, face < count ? mesh_.turned(face) : bodies_.caps[face - count])));
        }
        const double share = area > 0 ? bodies_.all[doubtful[i]].area / area : 0;
        samples[i] = sampleVolume(
            faces, std::clamp(static_cast<int>(share * kPointsInAll), kLeastPoints, kMostPoints));
      }
    });
    return samples;
  }

  /// Of each body that lies around the point.
  std::map<std::uint32_t, int> windingsAt(const Vec3& point) const {
    std::map<std::uint32_t, int> windings;
    const auto count = [&](const Sight& sight, std::size_t firstFace) {
      sight.firstHit(point, spreadDirection(1), [&](const Sight::Hit& hit) {
        windings[bodies_.bodyOf[firstFace + hit.face]] += hit.isBack ? 1 : -1;
        return false;
      });
    };
    count(*walls_, 0);
    count(*caps_, mesh_.triangles.size());
    return windings;
  }

  /// What faces inward is hollowed out of the larger bodies around it. With none there, it is air.
  bool isCavity(std::uint32_t index, std::span<const Vec3> points) const {
    const Body& body = bodies_.all[index];
    if (body.isTwoSided() || body.volume >= 0) return false;
    const auto isInSolid = [&](const Vec3& point) {
      int sum = 0;
      for (const auto& [other, winding] : windingsAt(point)) {
        const Body& around = bodies_.all[other];
        if (std::abs(around.volume) <= -body.volume) continue;
        sum += around.role == Role::kExact ? winding : winding > 0 && !around.isTwoSided() ? 1 : 0;
      }
      return sum > 0;
    };
    return 2 * std::ranges::count_if(points, isInSolid) > std::ssize(points);
  }

  bool isHollowedOut(const Vec3& point) const {
    return hasHollows_ && std::ranges::any_of(windingsAt(point), [&](const auto& entry) {
             return entry.second < 0 && bodies_.all[entry.first].role == Role::kHollow;
           });
  }

  Tally look(std::uint32_t body, std::span<const Vec3> points) const {
    Tally tally;
    std::size_t line = 0;
    for (const Vec3& point : points) {
      if (isHollowedOut(point)) continue;
      for (int i = 0; i < kLinesPerPoint; ++i, ++tally.lines) {
        const Vec3& direction = spreadDirection(line++);
        const int backsBefore = tally.backs;
        for (const double way : {1, -1}) {
          const std::optional<Sight::Hit> hit = walls_->firstHit(point, direction * way);
          tally.backs += hit && isBack(mesh_, *hit) ? 1 : 0;
          tally.sky += hit ? 0 : 1;
          tally.own += hit && bodies_.bodyOf[hit->face] == body ? 1 : 0;
        }
        tally.blocked += tally.backs > backsBefore ? 0 : 1;
      }
    }
    return tally;
  }

  Verdict judge(std::uint32_t index, const VolumeSamples& samples) const {
    const Body& body = bodies_.all[index];
    if (body.role == Role::kHollow) return {Role::kHollow};
    const bool isInverted = body.isTwoSided() && body.volume < 0;
    const std::vector<Vec3>& points = isInverted ? samples.negative : samples.positive;
    return points.empty() ? Verdict{} : verdictOn(body, look(index, points));
  }

  const std::vector<Point>& points_;
  const ShelledMesh& mesh_;
  Bodies& bodies_;
  std::optional<Sight> walls_;
  std::optional<Sight> caps_;
  bool hasHollows_ = false;
};

/// Nothing where it takes a look to tell.
std::optional<Role> plainRoleOf(const Body& body, bool trustsFacing) {
  const bool facesInward = body.volume < 0;
  if (!body.isOpen && !body.isRoom && !(trustsFacing && facesInward)) return Role::kExact;
  if (!body.isNearlyClosed()) return std::nullopt;
  if (!facesInward) return Role::kSolid;
  return body.isTwoSided() ? std::optional(Role::kInverted) : std::nullopt;
}

}  // namespace

void judgeBodies(const std::vector<Point>& points, const ShelledMesh& mesh, bool trustsFacing,
                 Bodies& bodies) {
  std::vector<std::uint32_t> doubtful;
  for (std::uint32_t i = 0; i < bodies.all.size(); ++i) {
    const std::optional<Role> role = plainRoleOf(bodies.all[i], trustsFacing);
    bodies.all[i].role = role.value_or(Role::kNone);
    if (!role) doubtful.push_back(i);
  }
  if (!doubtful.empty()) Judge(points, mesh, bodies).run(doubtful);
}

}  // namespace voxpipe
