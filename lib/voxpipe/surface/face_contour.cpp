#include "voxpipe/surface/face_contour.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace voxpipe {
namespace {

double cross(const Vec2& a, const Vec2& b) { return a.x * b.y - a.y * b.x; }

/// Of unit length, with the solid on its left; or zero.
Vec2 tangentAt(const RimPoint& point) {
  const double length = glm::length(point.normal);
  return length > 0 ? Vec2(-point.normal.y, point.normal.x) / length : Vec2(0);
}

/// Where the tangents meet, if that is ahead of `from` and behind `to`. A turn back, whose tangents
/// may not meet at all, gives a point far ahead.
std::optional<Vec2> meetingOf(const RimPoint& from, const RimPoint& to) {
  const Vec2 out = tangentAt(from);
  const Vec2 in = tangentAt(to);
  const Vec2 chord = to.place - from.place;
  const double turn = cross(out, in);
  if (std::abs(turn) > 1e-3) {
    const double ahead = cross(chord, in) / turn;
    if (ahead > 0 && cross(out, chord) / turn > 0) return from.place + out * ahead;
  }
  if (glm::dot(out, in) > -0.9) return std::nullopt;
  return (from.place + to.place) * 0.5 + (out - in) * 4.0;
}

double excessOf(const Vec2& point) {
  return std::max({-point.x, -point.y, point.x - 1, point.y - 1, 0.0});
}

double distanceToSegment(const Vec2& point, const Vec2& a, const Vec2& b) {
  const double t = std::clamp(glm::dot(point - a, b - a) / glm::dot(b - a, b - a), 0.0, 1.0);
  return glm::length(a + (b - a) * t - point);
}

bool areApart(const Vec2& a, const Vec2& b, const Vec2& c, const Vec2& d, double gap) {
  const bool crosses = (cross(b - a, c - a) < 0) != (cross(b - a, d - a) < 0) &&
                       (cross(d - c, a - c) < 0) != (cross(d - c, b - c) < 0);
  return !crosses && std::min({distanceToSegment(a, c, d), distanceToSegment(b, c, d),
                               distanceToSegment(c, a, b), distanceToSegment(d, a, b)}) >= gap;
}

class FaceSolver {
 public:
  FaceSolver(std::span<const RimPoint> rim, bool startsInside, const ContourLimits& limits,
             FaceSurroundings& around)
      : rim_(rim),
        count_(static_cast<int>(rim.size())),
        startsInside_(startsInside),
        limits_(limits),
        around_(around) {}

  FaceContour solve() {
    if (count_ == 2) {
      add(0, 1);
    } else {
      pair();
    }
    for (Chord& chord : chords()) bend(chord);
    // First the bends that only add detail go; then those that must stay shrink.
    for (int attempt = 0; attempt < 8; ++attempt) {
      if (isClear()) return contour_;
      for (Chord& chord : chords()) {
        chord.bendCount = liesOnOneSide(chord) ? 1 : 0;
        if (attempt > 0) {
          chord.bends[0] = keptInside(glm::mix(middleOf(chord), chord.bends[0], 0.5));
        }
      }
    }
    separate();
    return contour_;
  }

 private:
  std::span<Chord> chords() { return std::span(contour_.chords).first(contour_.count); }
  bool leavesSolid(int point) const { return (point % 2 == 0) == startsInside_; }
  Chord chordOf(int a, int b) const { return leavesSolid(a) ? Chord{a, b} : Chord{b, a}; }
  void add(int a, int b) { contour_.chords[contour_.count++] = chordOf(a, b); }
  bool liesOnOneSide(const Chord& chord) const {
    return rim_[chord.from].side == rim_[chord.to].side;
  }
  Vec2 middleOf(const Chord& chord) const {
    return (rim_[chord.from].place + rim_[chord.to].place) * 0.5;
  }
  Vec2 keptInside(const Vec2& point) const {
    return glm::clamp(glm::clamp(point, limits_.low, limits_.high), limits_.margin,
                      1 - limits_.margin);
  }

  /// How badly a chord suits the tangents at its ends. In doubt, solids join.
  double costOf(const Chord& chord) const {
    const RimPoint& from = rim_[chord.from];
    const RimPoint& to = rim_[chord.to];
    const double doubt = (chord.from + 1) % count_ == chord.to ? 0 : 0.01;
    if (from.normal == Vec2(0) || to.normal == Vec2(0)) return 1 + doubt;
    const Vec2 along = glm::normalize(to.place - from.place);
    const std::optional<Vec2> meeting = meetingOf(from, to);
    return doubt + 2 - glm::dot(tangentAt(from) + tangentAt(to), along) +
           (meeting ? std::min(excessOf(*meeting), 0.5) : 0);
  }

  /// The cheapest of the ways to pair the points without crossing.
  void pair() {
    // For the points from i up to but not including j: their cost, and the partner of i.
    std::array<std::array<double, kMaxRimPoints + 1>, kMaxRimPoints + 1> costs;
    for (int i = 0; i <= count_; ++i) costs[i][i] = 0;
    for (int length = 2; length <= count_; length += 2) {
      for (int i = 0, j = length; j <= count_; ++i, ++j) {
        for (int k = i + 1; k < j; k += 2) {
          const double cost = costOf(chordOf(i, k)) + costs[i + 1][k] + costs[k + 1][j];
          if (k > i + 1 && cost >= costs[i][j]) continue;
          costs[i][j] = cost;
          partners_[i][j] = static_cast<std::uint8_t>(k);
        }
      }
    }
    addPairs(0, count_);
  }

  void addPairs(int first, int end) {
    if (first == end) return;
    const int partner = partners_[first][end];
    add(first, partner);
    addPairs(first + 1, partner);
    addPairs(partner + 1, end);
  }

  /// An arc's tangents are equally long, and it goes on turning beyond one of its ends. Any slight
  /// bend counts as one.
  bool isArc(const RimPoint& from, const RimPoint& to, const Vec2& meeting) const {
    if (from.isRound || to.isRound || glm::length(to.normal - from.normal) < 0.25) return true;
    const double turn = glm::length(tangentAt(to) - tangentAt(from));
    const double length = glm::length(to.place - from.place);
    if (turn > 1.1 || std::abs(glm::length(meeting - from.place) -
                               glm::length(meeting - to.place)) > 0.4 * length) {
      return false;
    }
    return std::max(around_.curvatureBeyond(from), around_.curvatureBeyond(to)) * length >
           0.3 * turn;
  }

  /// Near a corner, a third face may cut off a crease without meeting the rim.
  bool cutOff(Chord& chord, const Vec2& meeting) const {
    const RimPoint& from = rim_[chord.from];
    const RimPoint& to = rim_[chord.to];
    if (glm::dot(tangentAt(from), tangentAt(to)) > 0.87) return false;
    const double outward = cross(meeting - from.place, to.place - from.place) > 0 ? 1 : -1;
    double deepest = 0.02;
    for (const auto& [place, normal] : around_.planes()) {
      const auto heightOf = [&, at = place, facing = normal](const Vec2& point) {
        return outward * glm::dot(facing, Vec3(point, 0) - at);
      };
      const double height = heightOf(meeting);
      if (height <= deepest || std::max(heightOf(from.place), heightOf(to.place)) > -0.002) {
        continue;
      }
      const auto cutOf = [&](const Vec2& end) {
        return glm::mix(meeting, end, height / (height - heightOf(end)));
      };
      const std::array cuts{cutOf(from.place), cutOf(to.place)};
      const std::array kept{keptInside(cuts[0]), keptInside(cuts[1])};
      if (std::max(excessOf(cuts[0]), excessOf(cuts[1])) > 0.02 ||
          !areApart(from.place, kept[0], kept[1], to.place, limits_.margin)) {
        continue;
      }
      deepest = height;
      chord = {chord.from, chord.to, kept, 2, false, normal};
    }
    return chord.bendCount == 2;
  }

  /// A chord between two points of one side must bend, or it would lie on the rim.
  void bend(Chord& chord) const {
    const RimPoint& from = rim_[chord.from];
    const RimPoint& to = rim_[chord.to];
    const bool mustBend = liesOnOneSide(chord);
    if (!mustBend &&
        bulgeBetween(from.place, from.normal, to.place, to.normal) <= limits_.tolerance) {
      return;
    }
    const Vec2 across = to.place - from.place;
    const Vec2 middle = middleOf(chord);
    std::optional<Vec2> meeting = meetingOf(from, to);
    if (!meeting && !mustBend) return;
    if (!meeting) meeting = glm::mix(middle, Vec2(0.5), glm::length(across) / 4);
    chord.isArc = isArc(from, to, *meeting);
    if (!chord.isArc && cutOff(chord, *meeting)) return;
    if (chord.isArc) {
      // A tenth higher than a circle, since the chords to it lie below that.
      const double cosine = glm::length(tangentAt(from) + tangentAt(to)) / 2;
      meeting = glm::mix(middle, *meeting, 1.1 * cosine / (1 + cosine));
    }

    // Beyond the square, something that its rim did not meet has cut the bend short.
    double share = 1;
    for (int axis = 0; axis < 2; ++axis) {
      const double limit = std::clamp((*meeting)[axis], 0.0, 1.0);
      if (limit == (*meeting)[axis]) continue;
      share = std::min(share, (limit - middle[axis]) / ((*meeting)[axis] - middle[axis]));
    }
    chord.bends[0] = keptInside(glm::mix(middle, *meeting, share * (1 + share) / 2));
    const double depth = std::abs(cross(across, chord.bends[0] - from.place)) / glm::length(across);
    chord.bendCount = mustBend || depth > limits_.tolerance / 4 ? 1 : 0;
  }

  /// Place 0 is where it starts, and the one after its bends where it ends.
  Vec2 placeOn(const Chord& chord, int i) const {
    return i == 0                ? rim_[chord.from].place
           : i > chord.bendCount ? rim_[chord.to].place
                                 : chord.bends[i - 1];
  }

  bool isClear() {
    for (const Chord& a : chords()) {
      for (const Chord& b : chords()) {
        if (&a == &b || a.bendCount == 0) continue;
        for (int pair = 0; pair < (a.bendCount + 1) * (b.bendCount + 1); ++pair) {
          const auto [i, j] = std::div(pair, b.bendCount + 1);
          if (!areApart(placeOn(a, i), placeOn(a, i + 1), placeOn(b, j), placeOn(b, j + 1),
                        limits_.margin / 2)) {
            return false;
          }
        }
      }
    }
    return true;
  }

  /// What always works: each solid stretch of the rim is cut off within its own sector.
  void separate() {
    const auto lengthTo = [&](const RimPoint& point) {
      return point.side + glm::length(point.place - rimCorner(point.side));
    };
    contour_.count = 0;
    for (int first = startsInside_ ? 1 : 0; first < count_; first += 2) {
      const int last = (first + 1) % count_;
      const double half =
          (lengthTo(rim_[first]) + lengthTo(rim_[last]) + (last < first ? 4 : 0)) / 2;
      const auto side = static_cast<int>(half);
      const Vec2 onRim = glm::mix(rimCorner(side), rimCorner(side + 1), half - side);
      contour_.chords[contour_.count++] = {last, first, {glm::mix(onRim, Vec2(0.5), 0.5)}, 1};
    }
  }

  std::span<const RimPoint> rim_;
  int count_;
  bool startsInside_;
  ContourLimits limits_;
  FaceSurroundings& around_;
  FaceContour contour_;
  std::array<std::array<std::uint8_t, kMaxRimPoints + 1>, kMaxRimPoints + 1> partners_;
};

}  // namespace

FaceContour contourFace(std::span<const RimPoint> rim, bool startsInside,
                        const ContourLimits& limits, FaceSurroundings& around) {
  return rim.empty() ? FaceContour{} : FaceSolver(rim, startsInside, limits, around).solve();
}

}  // namespace voxpipe
