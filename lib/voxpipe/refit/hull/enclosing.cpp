// A hull of the best few points is too small. Its vertices are pushed out until it holds the rest,
// and then each in turn slides to where it adds the least volume while the others stay.

#include "voxpipe/refit/hull/enclosing.hpp"

#include <algorithm>

namespace voxpipe::refit {
namespace {

constexpr double kFarthest = 1 << 17;

struct Plane {
  Vec3 normal;
  double offset;
};

/// The point beyond all planes that is lowest along `slope`, if one of their corners is lower than
/// `best`.
Vec3 lowestBeyond(std::span<const Plane> planes, const Vec3& slope, Vec3 best) {
  for (std::size_t i = 0; i < planes.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Vec3 line = glm::cross(planes[i].normal, planes[j].normal);
      for (const Plane& third : planes.first(j)) {
        const double determinant = glm::dot(line, third.normal);
        if (std::abs(determinant) < 1e-9) continue;
        const Vec3 corner =
            (line * third.offset + glm::cross(planes[j].normal, third.normal) * planes[i].offset +
             glm::cross(third.normal, planes[i].normal) * planes[j].offset) /
            determinant;
        const auto isBeyond = [&](const Plane& plane) {
          return glm::dot(plane.normal, corner) >= plane.offset - 1e-3;
        };
        if (glm::dot(slope, corner) < glm::dot(slope, best) &&
            std::ranges::all_of(planes, isBeyond)) {
          best = corner;
        }
      }
    }
  }
  return best;
}

class Encloser {
 public:
  Encloser(std::span<const Block* const> blocks, std::size_t most, int margin)
      : blocks_(blocks), most_(most), margin_(margin) {
    Extremes all;
    for (const Block* block : blocks) all.add(block->extremes);
    active_ = all.distinct();
  }

  /// Nothing if the spots are too flat for it.
  std::optional<Polytope> run() {
    hull_ = Polytope::around(active_);
    for (int round = 0; round < 2 && !hull_.faces.empty(); ++round) {
      if (activateOutside()) hull_ = Polytope::around(active_);
    }
    hull_ = Polytope::around(active_, most_);
    if (hull_.faces.empty()) return std::nullopt;
    for (const Spot& vertex : hull_.vertices) {
      middle_ += Vec3(vertex) / static_cast<double>(hull_.vertices.size());
    }
    for (int round = 0; round < 5; ++round) {
      const bool isShort = activateOutside();
      if (!isShort && round == 0) return hull_;
      if (!grow()) return std::nullopt;
      for (int sweep = 0; sweep < 2; ++sweep) tighten();
    }
    for (int round = 0; round < 32; ++round) {
      if (!activateOutside()) return hull_;
      if (!grow()) break;
    }
    return std::nullopt;
  }

 private:
  std::int64_t clearanceOf(const Polytope::Face& face) const {
    return static_cast<std::int64_t>(margin_ * glm::length(Vec3(face.normal)));
  }

  /// For each face, the spot farthest outside it joins those that are looked at. False if there is
  /// none.
  bool activateOutside() {
    bool isAny = false;
    for (const Polytope::Face& face : hull_.faces) {
      std::pair<std::int64_t, Spot> farthest{-clearanceOf(face), {}};
      for (const Block* block : blocks_) {
        const auto& extremes = block->extremes.spots;
        const Spot corner(extremes[face.normal.x < 0 ? 0 : 1].x,
                          extremes[face.normal.y < 0 ? 2 : 3].y,
                          extremes[face.normal.z < 0 ? 4 : 5].z);
        if (face.heightOf(corner) <= farthest.first) continue;
        for (const Spot& spot : block->spots) {
          if (face.heightOf(spot) > farthest.first) farthest = {face.heightOf(spot), spot};
        }
      }
      const bool isOutside = farthest.first > -clearanceOf(face);
      isAny |= isOutside;
      if (isOutside && std::ranges::find(active_, farthest.second) == active_.end()) {
        active_.push_back(farthest.second);
      }
    }
    return isAny;
  }

  /// Each vertex moves away from the middle, by as much as any of its faces needs.
  bool grow() {
    std::vector<double> factors(hull_.vertices.size(), 1);
    for (const Polytope::Face& face : hull_.faces) {
      std::int64_t height = 0;
      for (const Spot& spot : active_) {
        height = std::max(height, face.heightOf(spot) + clearanceOf(face));
      }
      const double depth = static_cast<double>(face.offset) - glm::dot(Vec3(face.normal), middle_);
      if (!(depth > 0)) return false;
      // With a step to spare for rounding.
      const double factor =
          1 + (static_cast<double>(height) + glm::length(Vec3(face.normal))) / depth;
      for (const std::uint32_t corner : face.corners) {
        factors[corner] = std::max(factors[corner], height > 0 ? factor : 1);
      }
    }
    std::vector<Vec3> places;
    places.reserve(factors.size());
    for (std::size_t i = 0; i < factors.size(); ++i) {
      places.push_back(middle_ + (Vec3(hull_.vertices[i]) - middle_) * factors[i]);
    }
    return rebuild(places);
  }

  bool rebuild(const std::vector<Vec3>& places) {
    std::vector<Spot> spots;
    for (const Vec3& place : places) {
      if (!(glm::length(place) < kFarthest)) return false;
      spots.emplace_back(glm::round(place));
    }
    Polytope next = Polytope::around(spots);
    if (next.faces.empty()) return false;
    hull_ = std::move(next);
    return true;
  }

  /// The plane through `a` and `b` that is turned in from `apex` until it meets a spot.
  Plane tangentPlane(const Vec3& apex, const Vec3& a, const Vec3& b) const {
    const Vec3 normal = unitOrZero(glm::cross(a - apex, b - apex));
    const Vec3 toward = unitOrZero(glm::cross(normal, a - b));
    Vec2 steepest(1e-9, -1);
    for (const Spot& spot : active_) {
      // A little above it, for rounding.
      const Vec2 own(glm::dot(toward, Vec3(spot) - a),
                     glm::dot(normal, Vec3(spot) - a) + margin_ + 0.7);
      if (own.x > 1 + 2 * margin_ && own.y * steepest.x > steepest.y * own.x) steepest = own;
    }
    const Vec3 turned = unitOrZero(normal * steepest.x - toward * steepest.y);
    return {turned, glm::dot(turned, a)};
  }

  void tighten() {
    std::vector<Vec3> places(hull_.vertices.begin(), hull_.vertices.end());
    std::vector<Plane> planes;
    for (std::uint32_t vertex = 0; vertex < places.size(); ++vertex) {
      planes.clear();
      Vec3 slope(0);
      for (const Polytope::Face& face : hull_.faces) {
        const auto own = static_cast<std::size_t>(std::ranges::find(face.corners, vertex) -
                                                  face.corners.begin());
        if (own == 3) continue;
        const Vec3& a = places[face.corners[(own + 1) % 3]];
        const Vec3& b = places[face.corners[(own + 2) % 3]];
        planes.push_back(tangentPlane(places[vertex], a, b));
        slope += glm::cross(a - middle_, b - middle_);
      }
      if (planes.size() <= 16) {
        places[vertex] = glm::mix(places[vertex], lowestBeyond(planes, slope, places[vertex]), 0.8);
      }
    }
    const Polytope before = hull_;
    if (rebuild(places) && hull_.volume() > before.volume()) hull_ = before;
  }

  std::span<const Block* const> blocks_;
  std::size_t most_;
  int margin_;
  std::vector<Spot> active_;
  Polytope hull_;
  Vec3 middle_{0};
};

}  // namespace

Polytope boxAround(std::span<const Block* const> blocks, int margin) {
  Extremes all;
  for (const Block* block : blocks) all.add(block->extremes);
  std::array<Spot, 8> corners{};
  for (int corner = 0; corner < 8; ++corner) {
    for (int axis = 0; axis < 3; ++axis) {
      const int low = all.spots[2 * axis][axis] - margin;
      corners[corner][axis] = (corner >> axis & 1) == 0
                                  ? low
                                  : std::max(all.spots[2 * axis + 1][axis] + margin, low + 1);
    }
  }
  return Polytope::around(corners);
}

Polytope enclose(std::span<const Block* const> blocks, std::size_t most, int margin) {
  Polytope box = boxAround(blocks, margin);
  std::optional<Polytope> hull = Encloser(blocks, most, margin).run();
  return hull && hull->volume() < box.volume() ? std::move(*hull) : std::move(box);
}

}  // namespace voxpipe::refit
