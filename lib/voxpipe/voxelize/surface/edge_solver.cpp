#include "voxpipe/voxelize/surface/edge_solver.hpp"

#include "voxpipe/surface/combine.hpp"
#include "voxpipe/surface/field.hpp"

namespace voxpipe {
namespace {

/// Toward the air, for a hit at which the edge goes into the solid or out of it.
std::uint32_t normalAt(const Hit& hit, bool goesIn) {
  return hit.enters == goesIn ? hit.point.packedNormal() : reversedNormal(hit.point.packedNormal());
}

}  // namespace

double EdgeSolver::gapBetween(std::uint32_t normal, std::uint32_t other, int steps) const {
  if (!areOpposed(unpackNormal(normal), unpackNormal(other))) {
    return std::numeric_limits<double>::infinity();
  }
  return std::abs(double{unpackNormal(normal)[axis_]}) * steps / kEdgeSteps;
}

bool EdgeSolver::findByWinding(std::span<const Hit> hits, const Ends& ends) {
  const auto stepOf = [](const Hit& hit) { return hit.isSheet ? 0 : hit.enters ? 1 : -1; };
  const auto isInside = [&](int winding) {
    return ends.fillsNegative ? winding != 0 : winding > 0;
  };
  int winding = ends.startsInside && ends.endsInside ? 1 : 0;
  if (ends.startsInside && !ends.endsInside) {
    for (const Hit& hit : hits) winding -= stepOf(hit);
  }
  if (isInside(winding) != ends.startsInside) return false;
  if (ends.startsInside) stretches_.push_back({0, kEdgeSteps, 0, 0});
  for (const Hit& hit : hits) {
    const bool wasInside = isInside(std::exchange(winding, winding + stepOf(hit)));
    if (wasInside == isInside(winding)) continue;
    if (wasInside) {
      stretches_.back().to = hit.point.step();
      stretches_.back().toNormal = normalAt(hit, false);
    } else {
      stretches_.push_back({hit.point.step(), kEdgeSteps, normalAt(hit, true), 0});
    }
  }
  return isInside(winding) == ends.endsInside;
}

void EdgeSolver::findOutermost(std::span<const Hit> hits, const Ends& ends) {
  stretches_.assign(1, {ends.startsInside ? 0 : hits.front().point.step(),
                        ends.endsInside ? kEdgeSteps : hits.back().point.step(),
                        normalAt(hits.front(), true), normalAt(hits.back(), false)});
}

void EdgeSolver::addSheet(int step, std::uint32_t fromNormal) {
  const double slope = std::max(std::abs(double{unpackNormal(fromNormal)[axis_]}), 0.125);
  const auto half = static_cast<int>(kSheetThickness / 2 / slope * kEdgeSteps);
  // A sheet that lies on a solid adds nothing to it.
  if (std::ranges::any_of(stretches_, [&](const Stretch& solid) {
        return step >= solid.from - half && step <= solid.to + half;
      })) {
    return;
  }
  // It must not reach a sample, which its other edges take to be outside.
  const int middle = std::clamp(step, 1 + half, kEdgeSteps - 1 - half);
  sheets_.push_back({middle - half, middle + half, fromNormal, reversedNormal(fromNormal), true});
}

void EdgeSolver::thicken(std::span<const Hit> hits, bool addsSheets) {
  sheets_.clear();
  for (std::size_t i = stretches_.size(); i-- > 0;) {
    const Stretch own = stretches_[i];
    if (own.from == 0 || own.to == kEdgeSteps) continue;
    const bool isThin =
        gapBetween(own.fromNormal, own.toNormal, own.to - own.from) < kSheetThickness / 2;
    if (isThin || own.from == own.to) {
      stretches_.erase(stretches_.begin() + static_cast<std::ptrdiff_t>(i));
    }
    if (isThin) addSheet((own.from + own.to) / 2, own.fromNormal);
  }
  for (const Hit& hit : hits) {
    if (hit.isSheet && addsSheets) addSheet(hit.point.step(), normalAt(hit, true));
  }
  stretches_.insert(stretches_.end(), sheets_.begin(), sheets_.end());
}

void EdgeSolver::merge() {
  if (stretches_.size() < 2) return;
  std::ranges::sort(stretches_, {},
                    [](const Stretch& own) { return std::pair(own.from, own.fromNormal); });
  std::size_t last = 0;
  for (const Stretch& next : std::span(stretches_).subspan(1)) {
    Stretch& own = stretches_[last];
    const double least = own.isSheet || next.isSheet ? kSheetThickness : kCoincidence;
    if (next.from > own.to &&
        gapBetween(own.toNormal, next.fromNormal, next.from - own.to) >= least) {
      stretches_[++last] = next;
    } else if (next.to > own.to) {
      own = {own.from, next.to, own.fromNormal, next.toNormal, next.isSheet};
    }
  }
  stretches_.resize(last + 1);
}

void EdgeSolver::solve(std::span<Hit> hits, const Ends& ends, EdgePoints& points) {
  const EdgePoint first = hits[0].point;
  if (hits.size() == 1 && ends.startsInside != ends.endsInside) {
    points.push_back(hits[0].enters == ends.endsInside ? first : first.reversed());
    return;
  }
  if (ends.startsInside && ends.endsInside && (ends.isDeep || !ends.goesByWinding)) return;

  // Caps only bound the fill. Where two lie together, as across a grate, they are no sheet.
  if (!ends.startsInside && !ends.endsInside && std::ranges::all_of(hits, &Hit::isCap)) return;

  // At one place, going in comes first: touching solids join, and one of no thickness stays.
  std::ranges::sort(hits, {}, [](const Hit& hit) {
    return std::tuple(hit.point.step(), !hit.enters, hit.point.packedNormal(), hit.isSheet);
  });
  axis_ = first.axis();
  stretches_.clear();
  const bool isWound = ends.goesByWinding && findByWinding(hits, ends);
  if (!isWound) findOutermost(hits, ends);
  thicken(hits, isWound);
  merge();

  const std::size_t before = points.size();
  for (const Stretch& own : stretches_) {
    if (own.from > 0) points.emplace_back(first.sample(), axis_, own.from, own.fromNormal);
    if (own.to < kEdgeSteps) points.emplace_back(first.sample(), axis_, own.to, own.toNormal);
  }
  limitPoints(points, points.size() - before);
}

}  // namespace voxpipe
