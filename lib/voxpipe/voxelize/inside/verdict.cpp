// A line through a true inside meets a back face at one end at least: a flat hole can let out only
// one of the two. A line that meets none is one along which a viewer sees a front face or the sky,
// and fill would block it. So a body is solid if it blocks few lines.

#include "voxpipe/voxelize/inside/verdict.hpp"

#include <algorithm>

namespace voxpipe {
namespace {

/// Of the lines. Props that other parts reach into block up to a sixth, and sheets from two fifths.
constexpr double kMostBlocked = 0.25;
/// Of their ends: the most that may leave a space which is all but sealed.
constexpr double kMostEscaping = 0.05;
/// Being sealed in counts only for a body whose caps are at most this share of its faces.
constexpr double kMostCapShare = 1.0 / 3;

/// Blocked lines lie near the caps, where a vote of each cell would leave air. So from this share
/// on the caps sink, by a multiple of the share times the body's depth.
constexpr double kSinksFrom = 0.1;
constexpr double kSinking = 3;
/// A viewer can look along the cap of a hole that bends round a corner. It sinks by a cell from
/// this.
constexpr double kBentSinksFrom = 0.02;
/// The holes' area over that of their shadow: when they are bent, and when they have no one way in.
constexpr double kLeastBend = 1.1;
constexpr double kMostBend = 2;

/// A shallow body has at most this times the area of its holes.
constexpr double kShallow = 1.35;
/// It is a sheet if its caps follow this share of its folds,
constexpr double kFoldsFollowed = 0.08;
/// unless others close it in, so that this share of what it sees is back faces.
constexpr double kClosedIn = 0.7;

}  // namespace

Verdict verdictOn(const Body& body, const Tally& tally) {
  const double ends = 2.0 * tally.lines;
  if (body.isTwoSided()) {
    if (ends - tally.own > kMostEscaping * ends) return {};
    return {body.volume < 0 ? Role::kInverted : Role::kSolid};
  }
  if (tally.sky <= kMostEscaping * ends && body.capArea <= kMostCapShare * body.area) {
    return {Role::kSolid};
  }
  const double blocked = tally.blocked / std::max(ends / 2, 1.0);
  if (blocked > kMostBlocked) return {};

  const double holeArea = body.capArea - body.seamArea;
  const double shadow = glm::length(body.capVector);
  if (holeArea >= kMostBend * shadow || 4 * body.seamArea > holeArea) return {Role::kSolid};
  // A banner or a leaf has folds right up to its rim, where a flat stone has a flat hole.
  const bool isSheet =
      body.area < kShallow * holeArea && holeArea - shadow > kFoldsFollowed * (body.area - shadow);
  if (isSheet && tally.backs < kClosedIn * ends) return {};
  if (blocked > kSinksFrom) {
    return {Role::kSolid, kSinking * blocked * std::max(body.volume, 0.0) / shadow};
  }
  return {Role::kSolid, holeArea > kLeastBend * shadow && blocked > kBentSinksFrom ? 1.0 : 0.0};
}

}  // namespace voxpipe
