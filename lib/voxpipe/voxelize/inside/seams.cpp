#include "voxpipe/voxelize/inside/seams.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/geometry/box_tree.hpp"

namespace voxpipe {
namespace {

/// A crack is at most these shares of the narrower hole's width, and of the two widths' mean.
constexpr double kOfNarrower = 0.6;
constexpr double kOfMean = 0.3;
/// That between two skins is at most this many times the narrower hole's width.
constexpr double kBetweenSkins = 1.5;
/// It is also at most this many edges wide, which keeps the search short along a fine rim.
constexpr double kMostEdgeLengths = 8;
/// In cells: what snapping may add to a gap.
constexpr double kSnapping = 2.0 / kUnitsPerCell;
/// The cosine of the widest angle between the two sides of a crack.
constexpr double kAlongRim = 0.85;
/// Rims that meet by chance, as in foliage, share less than this of their length.
constexpr double kLeastShare = 0.4;
/// How many other edges are tried for one.
constexpr int kMostTries = 256;
constexpr std::size_t kRimsPerTask = 1 << 10;

/// Along an edge, from 0 to 1.
struct Stretch {
  double first;
  double last;

  double length() const { return last - first; }
};

struct Match {
  Seam seam;
  double gap;
  std::array<Stretch, 2> stretches;  // Of the forward edge and the backward one.

  std::array<std::uint32_t, 2> edges() const { return {seam.forward, seam.backward}; }
};

class SeamFinder {
 public:
  SeamFinder(const std::vector<Point>& points, const std::vector<RimEdge>& rims, bool joinsSkins)
      : points_(points), rims_(rims), joinsSkins_(joinsSkins) {}

  std::vector<Seam> run() const {
    std::vector<Match> matches = findMatches();
    std::ranges::stable_sort(matches, {}, &Match::gap);
    return keepLongOnes(claim(matches));
  }

 private:
  Vec3 fromOf(std::uint32_t rim) const { return toVec3(points_[rims_[rim].edge.from]); }
  Vec3 toOf(std::uint32_t rim) const { return toVec3(points_[rims_[rim].edge.to]); }
  double lengthOf(std::uint32_t rim) const { return glm::distance(fromOf(rim), toOf(rim)); }

  double reachOf(std::uint32_t rim) const {
    return std::min((joinsSkins_ ? kBetweenSkins : kOfNarrower) * rims_[rim].width,
                    kMostEdgeLengths * lengthOf(rim)) +
           kSnapping;
  }

  std::vector<Match> findMatches() const {
    const Vec3 anchor = fromOf(0);
    std::vector<FloatBox> boxes(rims_.size());
    for (std::uint32_t i = 0; i < rims_.size(); ++i) {
      for (const Vec3& end : {fromOf(i), toOf(i)}) boxes[i].add(glm::vec3(end - anchor));
    }
    const BoxTree tree(boxes);
    std::vector<std::vector<Match>> parts((rims_.size() + kRimsPerTask - 1) / kRimsPerTask);
    parallelForRanges(rims_.size(), kRimsPerTask, [&](std::size_t begin, std::size_t end) {
      for (const std::uint32_t rim : std::span(tree.order()).subspan(begin, end - begin)) {
        const auto reach = static_cast<float>(reachOf(rim));
        const FloatBox around{boxes[rim].low - reach, boxes[rim].high + reach};
        const FourBoxes wanted{fourTimes(around.low), fourTimes(around.high)};
        const auto distancesTo = [&](const FourBoxes& others) {
          return others.meet(wanted) ? Four{} : Four{} + BoxTree::kMiss;
        };
        float limit = BoxTree::kMiss;
        int tries = 0;
        tree.search(limit, distancesTo, [&](BoxTree::Leaf leaf) {
          for (const std::uint32_t other :
               std::span(tree.order()).subspan(leaf.first, leaf.count)) {
            if (other < rim || !boxes[other].meets(around)) continue;
            if (const std::optional<Match> found = match(rim, other)) {
              parts[begin / kRimsPerTask].push_back(*found);
            }
            if (++tries == kMostTries) limit = 0;
          }
        });
      }
    });
    std::vector<Match> matches;
    for (const auto& part : parts) matches.insert(matches.end(), part.begin(), part.end());
    return matches;
  }

  std::optional<Match> match(std::uint32_t forward, std::uint32_t backward) const {
    const RimEdge& one = rims_[forward];
    const RimEdge& other = rims_[backward];
    if (one.loop == other.loop || one.isTwoSided != other.isTwoSided) return std::nullopt;
    const Vec3 run = toOf(forward) - fromOf(forward);
    const Vec3 back = toOf(backward) - fromOf(backward);
    const double along = -glm::dot(run, back);
    if (along <= 0 ||
        along * along < kAlongRim * kAlongRim * glm::dot(run, run) * glm::dot(back, back)) {
      return std::nullopt;
    }

    // Both edges are measured along their mean direction, from the forward one's start.
    const Vec3 axis = glm::normalize(run) - glm::normalize(back);
    const double oneEnd = glm::dot(run, axis);
    const double otherFrom = glm::dot(fromOf(backward) - fromOf(forward), axis);
    const double otherTo = otherFrom + glm::dot(back, axis);
    const double first = std::max(0.0, otherTo);
    const double last = std::min(oneEnd, otherFrom);
    if (last - first <= 1e-3 * std::min(oneEnd, otherFrom - otherTo)) return std::nullopt;
    const Stretch onOne{first / oneEnd, last / oneEnd};
    const Stretch onOther{(otherFrom - last) / (otherFrom - otherTo),
                          (otherFrom - first) / (otherFrom - otherTo)};
    const Vec3 startGap =
        fromOf(backward) + back * onOther.last - fromOf(forward) - run * onOne.first;
    const Vec3 endGap =
        fromOf(backward) + back * onOther.first - fromOf(forward) - run * onOne.last;

    const double gap = std::max(glm::length(startGap), glm::length(endGap));
    const bool areOpposite = glm::dot(one.normal, other.normal) < -kAlongRim;
    const double ahead = glm::dot(startGap + endGap, one.normal);
    const double ofCrack = std::min(kOfNarrower * std::min(one.width, other.width),
                                    kOfMean * std::sqrt(one.width * other.width)) +
                           kSnapping;
    const bool areSkins = joinsSkins_ && areOpposite && -ahead > gap;
    // Faces that look at each other across the gap belong to neighbours, not to one skin.
    if (gap > std::min(reachOf(forward), reachOf(backward)) || (gap > ofCrack && !areSkins) ||
        (areOpposite && ahead > kSnapping)) {
      return std::nullopt;
    }
    return Match{{forward, backward, otherTo > 0 ? other.edge.to : one.edge.from,
                  otherFrom < oneEnd ? other.edge.from : one.edge.to},
                 gap,
                 {onOne, onOther}};
  }

  /// Gives each stretch of an edge to the first match that asks for it.
  std::vector<Match> claim(const std::vector<Match>& matches) const {
    std::vector<std::vector<Stretch>> claimed(rims_.size());
    const auto isFree = [&](std::uint32_t rim, const Stretch& wanted) {
      double taken = 0;
      for (const Stretch& other : claimed[rim]) {
        taken +=
            std::max(0.0, std::min(other.last, wanted.last) - std::max(other.first, wanted.first));
      }
      return 2 * taken < wanted.length();
    };
    std::vector<Match> kept;
    for (const Match& match : matches) {
      const auto [forward, backward] = match.edges();
      if (!isFree(forward, match.stretches[0]) || !isFree(backward, match.stretches[1])) continue;
      claimed[forward].push_back(match.stretches[0]);
      claimed[backward].push_back(match.stretches[1]);
      kept.push_back(match);
    }
    return kept;
  }

  std::vector<Seam> keepLongOnes(const std::vector<Match>& matches) const {
    std::vector<double> spare(rims_.back().loop + 1);
    for (std::uint32_t i = 0; i < rims_.size(); ++i) {
      spare[rims_[i].loop] -= kLeastShare * lengthOf(i);
    }
    for (const Match& match : matches) {
      for (int side = 0; const std::uint32_t rim : match.edges()) {
        spare[rims_[rim].loop] += match.stretches[side++].length() * lengthOf(rim);
      }
    }
    std::vector<Seam> seams;
    for (const Match& match : matches) {
      const auto [forward, backward] = match.edges();
      if (std::max(spare[rims_[forward].loop], spare[rims_[backward].loop]) >= 0) {
        seams.push_back(match.seam);
      }
    }
    return seams;
  }

  const std::vector<Point>& points_;
  const std::vector<RimEdge>& rims_;
  bool joinsSkins_;
};

}  // namespace

std::vector<Seam> findSeams(const std::vector<Point>& points, const std::vector<RimEdge>& rims,
                            bool joinsSkins) {
  if (rims.empty() || rims.back().loop == 0) return {};
  return SeamFinder(points, rims, joinsSkins).run();
}

}  // namespace voxpipe
