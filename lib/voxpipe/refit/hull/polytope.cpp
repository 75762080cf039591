#include "voxpipe/refit/hull/polytope.hpp"

#include <algorithm>

namespace voxpipe::refit {
namespace {

using Face = Polytope::Face;

Face faceOf(std::span<const Spot> spots, const Corners& corners) {
  const glm::i64vec3 u = spots[corners[1]] - spots[corners[0]];
  const glm::i64vec3 v = spots[corners[2]] - spots[corners[0]];
  Face face{corners, {u.y * v.z - u.z * v.y, u.z * v.x - u.x * v.z, u.x * v.y - u.y * v.x}, 0};
  face.offset = face.heightOf(spots[corners[0]]);
  return face;
}

template <class Measure>
std::uint32_t farthestBy(std::span<const Spot> spots, const Measure& measure) {
  return static_cast<std::uint32_t>(std::ranges::max_element(spots, {}, measure) - spots.begin());
}

std::vector<Face> firstFaces(std::span<const Spot> spots) {
  const auto from = [&](std::uint32_t start) {
    return [&spots, start](const Spot& spot) { return glm::length(Vec3(spot - spots[start])); };
  };
  const std::uint32_t a = farthestBy(spots, from(0));
  std::uint32_t b = farthestBy(spots, from(a));
  std::uint32_t c = farthestBy(spots, [&](const Spot& spot) {
    return glm::length(glm::cross(Vec3(spots[b] - spots[a]), Vec3(spot - spots[a])));
  });
  const Face base = faceOf(spots, {a, b, c});
  const std::uint32_t d =
      farthestBy(spots, [&](const Spot& spot) { return std::abs(base.heightOf(spot)); });
  if (base.heightOf(spots[d]) == 0) return {};
  if (base.heightOf(spots[d]) > 0) std::swap(b, c);
  return {faceOf(spots, {a, b, c}), faceOf(spots, {b, a, d}), faceOf(spots, {c, b, d}),
          faceOf(spots, {a, c, d})};
}

/// The faces that see the point give way to a cone from it.
void takeIn(std::span<const Spot> spots, std::uint32_t apex, std::vector<Face>& faces) {
  thread_local std::vector<std::pair<std::uint32_t, std::uint32_t>> sides;
  sides.clear();
  for (std::size_t i = faces.size(); i-- > 0;) {
    if (faces[i].heightOf(spots[apex]) <= 0) continue;
    for (std::size_t k = 0; k < 3; ++k) {
      sides.emplace_back(faces[i].corners[k], faces[i].corners[(k + 1) % 3]);
    }
    faces[i] = faces.back();
    faces.pop_back();
  }
  for (const auto& [from, to] : sides) {
    if (std::ranges::find(sides, std::pair(to, from)) == sides.end()) {
      faces.push_back(faceOf(spots, {from, to, apex}));
    }
  }
}

/// The point that would add the most volume, if any would.
std::optional<std::uint32_t> bestOutside(std::span<const Spot> spots,
                                         const std::vector<Face>& faces) {
  const auto gainOf = [&](const Spot& spot) {
    std::int64_t gain = 0;
    for (const Face& face : faces) gain += std::max<std::int64_t>(face.heightOf(spot), 0);
    return gain;
  };
  const std::uint32_t best = farthestBy(spots, gainOf);
  return gainOf(spots[best]) > 0 ? std::optional(best) : std::nullopt;
}

}  // namespace

Polytope Polytope::around(std::span<const Spot> spots, std::size_t most) {
  Polytope hull;
  if (spots.size() >= 4) hull.faces = firstFaces(spots);
  if (hull.faces.empty()) return hull;
  if (most == SIZE_MAX) {
    for (std::uint32_t i = 0; i < spots.size(); ++i) takeIn(spots, i, hull.faces);
  }
  while (most != SIZE_MAX && hull.faces.size() / 2 + 2 < most) {
    const std::optional<std::uint32_t> next = bestOutside(spots, hull.faces);
    if (!next) break;
    takeIn(spots, *next, hull.faces);
  }
  std::vector<std::uint32_t> numbers(spots.size(), UINT32_MAX);
  for (Face& face : hull.faces) {
    for (std::uint32_t& corner : face.corners) {
      if (numbers[corner] == UINT32_MAX) {
        numbers[corner] = static_cast<std::uint32_t>(hull.vertices.size());
        hull.vertices.push_back(spots[corner]);
      }
      corner = numbers[corner];
    }
  }
  return hull;
}

double Polytope::volume() const {
  double sum = 0;
  for (const Face& face : faces) sum -= static_cast<double>(face.heightOf(vertices[0]));
  return sum / 6;
}

}  // namespace voxpipe::refit
