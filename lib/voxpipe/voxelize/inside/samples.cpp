#include "voxpipe/voxelize/inside/samples.hpp"

#include <algorithm>
#include <cmath>

#include "voxpipe/core/cancel_loops.hpp"

namespace voxpipe {
namespace {

/// In cells. The centres within a thinner body are those of surface cells.
constexpr double kLeastThickness = 0.5;

/// Along an axis, through a point.
struct Line {
  struct Crossing {
    double at;
    int step;
  };

  Vec3 through;
  int axis;
  std::vector<Crossing> crossings;

  void cross(const Sight::Face& face) {
    const int u = (axis + 1) % 3;
    const int v = (axis + 2) % 3;
    const Vec3 a = face[0] - through;
    const Vec3 b = face[1] - through;
    const Vec3 c = face[2] - through;
    const Vec3 weights(b[u] * c[v] - b[v] * c[u], c[u] * a[v] - c[v] * a[u],
                       a[u] * b[v] - a[v] * b[u]);
    const bool enters = std::max({weights.x, weights.y, weights.z}) < 0;
    if (!enters && std::min({weights.x, weights.y, weights.z}) <= 0) return;
    const double at =
        glm::dot(weights, Vec3(a[axis], b[axis], c[axis])) / (weights.x + weights.y + weights.z);
    crossings.push_back({at, enters ? 1 : -1});
  }
};

struct Chord {
  Vec3 start;
  int axis;
  double length;
};

/// Through points that are spread by area, each along its face's main axis.
std::vector<Line> placeLines(std::span<const Sight::Face> faces, int count) {
  double area = 0;
  for (const Sight::Face& face : faces) area += glm::length(scaledNormalOf(face));
  std::vector<Line> lines;
  double passed = 0;
  for (const Sight::Face& face : faces) {
    const Vec3 facing = glm::abs(scaledNormalOf(face));
    passed += glm::length(facing);
    while ((static_cast<double>(lines.size()) + 0.5) * area < passed * count) {
      const Vec2 weights = spreadWeights(lines.size());
      lines.push_back({face[0] + (face[1] - face[0]) * weights.x + (face[2] - face[0]) * weights.y,
                       facing.x >= std::max(facing.y, facing.z) ? 0
                       : facing.y >= facing.z                   ? 1
                                                                : 2,
                       {}});
    }
  }
  return lines;
}

std::vector<Vec3> spreadAlong(const std::vector<Chord>& chords, int count) {
  std::vector<Vec3> points;
  if (std::ranges::none_of(chords, [](const Chord& s) { return s.length >= kLeastThickness; })) {
    return points;
  }
  double total = 0;
  for (const Chord& chord : chords) total += chord.length;
  double passed = 0;
  for (const Chord& chord : chords) {
    passed += chord.length;
    while ((static_cast<double>(points.size()) + 0.5) * total < passed * count) {
      const double share =
          glm::fract(0.43 + 0.6180339887498949 * static_cast<double>(points.size()));
      Vec3& point = points.emplace_back(chord.start);
      point[chord.axis] += chord.length * (0.02 + 0.96 * share);
    }
  }
  return points;
}

}  // namespace

VolumeSamples sampleVolume(std::span<const Sight::Face> faces, int count) {
  std::vector<Line> lines = placeLines(faces, count);
  for (std::size_t step = 0; const Sight::Face& face : faces) {
    throwIfCancelledAt(step++);
    const Vec3 low = glm::min(glm::min(face[0], face[1]), face[2]);
    const Vec3 high = glm::max(glm::max(face[0], face[1]), face[2]);
    for (Line& line : lines) {
      const Vec3 outside = glm::max(low - line.through, line.through - high);
      if (std::max(outside[(line.axis + 1) % 3], outside[(line.axis + 2) % 3]) <= 0) {
        line.cross(face);
      }
    }
  }

  std::vector<Chord> positive;
  std::vector<Chord> negative;
  for (Line& line : lines) {
    std::ranges::stable_sort(line.crossings, {}, &Line::Crossing::at);
    int winding = 0;
    for (const Line::Crossing& crossing : line.crossings) winding += crossing.step;
    if (winding != 0) continue;  // It grazes an edge.
    for (std::size_t i = 0; i + 1 < line.crossings.size(); ++i) {
      winding += line.crossings[i].step;
      Chord chord{line.through, line.axis, line.crossings[i + 1].at - line.crossings[i].at};
      chord.start[line.axis] += line.crossings[i].at;
      if (winding != 0) (winding > 0 ? positive : negative).push_back(chord);
    }
  }
  return {spreadAlong(positive, count), spreadAlong(negative, count)};
}

}  // namespace voxpipe
