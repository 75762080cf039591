#include "voxpipe/geometry/triangulate.hpp"

#include <algorithm>
#include <deque>
#include <map>

#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/parallel.hpp"

namespace voxpipe {
namespace {

/// Positive when a, b, c turn left.
double turn(const Vec2& a, const Vec2& b, const Vec2& c) {
  return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

/// The polygon seen along the axis it faces most, running counter-clockwise.
std::vector<Vec2> flatten(std::span<const Vec3> corners) {
  Vec3 normal(0);
  for (std::size_t i = 2; i < corners.size(); ++i) {
    normal += glm::cross(corners[i - 1] - corners[0], corners[i] - corners[0]);
  }
  const Vec3 size = glm::abs(normal);
  const int axis = size.x > std::max(size.y, size.z) ? 0 : size.y > size.z ? 1 : 2;
  const int u = (axis + (normal[axis] < 0 ? 2 : 1)) % 3;
  const int v = 3 - axis - u;
  std::vector<Vec2> points;
  points.reserve(corners.size());
  for (const Vec3& corner : corners) points.emplace_back(corner[u], corner[v]);
  return points;
}

/// A k-d tree of the corners that are not yet cut off. The middle of each range is its root.
class CornerIndex {
 public:
  explicit CornerIndex(std::span<const Vec2> points)
      : nodes_(points.size()), placeOf_(points.size()) {
    for (std::uint32_t i = 0; i < points.size(); ++i) nodes_[i] = {points[i], i};
    build(0, nodes_.size());
    for (std::size_t place = 0; place < nodes_.size(); ++place) {
      placeOf_[nodes_[place].corner] = place;
    }
  }

  void remove(std::uint32_t corner) {
    const std::size_t place = placeOf_[corner];
    nodes_[place].isLive = false;
    for (std::size_t begin = 0, end = nodes_.size();;) {
      const std::size_t middle = (begin + end) / 2;
      --nodes_[middle].liveBelow;
      if (middle == place) return;
      (place < middle ? end : begin) = place < middle ? middle : middle + 1;
    }
  }

  /// Whether a corner lies in or on the triangle, other than at its own corners.
  bool blocks(const std::array<Vec2, 3>& ear) const { return blocks(ear, 0, nodes_.size()); }

 private:
  struct Node {
    Vec2 point;
    std::uint32_t corner;
    bool isLive = true;
    std::size_t liveBelow = 0;
    Vec2 low{0};
    Vec2 high{0};
  };

  void build(std::size_t begin, std::size_t end) {
    if (begin == end) return;
    Vec2 low = nodes_[begin].point;
    Vec2 high = low;
    for (std::size_t i = begin; i < end; ++i) {
      low = glm::min(low, nodes_[i].point);
      high = glm::max(high, nodes_[i].point);
    }
    const int axis = high.x - low.x > high.y - low.y ? 0 : 1;
    const std::size_t middle = (begin + end) / 2;
    std::nth_element(&nodes_[begin], &nodes_[middle], nodes_.data() + end,
                     [&](const Node& a, const Node& b) { return a.point[axis] < b.point[axis]; });
    nodes_[middle] = {nodes_[middle].point, nodes_[middle].corner, true, end - begin, low, high};
    build(begin, middle);
    build(middle + 1, end);
  }

  bool blocks(const std::array<Vec2, 3>& ear, std::size_t begin, std::size_t end) const {
    if (begin == end) return false;
    const std::size_t middle = (begin + end) / 2;
    const Node& node = nodes_[middle];
    const Vec2 low = glm::max(node.low, glm::min(glm::min(ear[0], ear[1]), ear[2]));
    const Vec2 high = glm::min(node.high, glm::max(glm::max(ear[0], ear[1]), ear[2]));
    if (node.liveBelow == 0 || low.x > high.x || low.y > high.y) return false;
    if (node.low == node.high && std::ranges::find(ear, node.low) != ear.end()) return false;

    bool isInside = node.isLive;
    for (int i = 0; i < 3; ++i) {
      const Vec2& from = ear[i];
      const Vec2& to = ear[(i + 1) % 3];
      const Vec2 innermost(to.y < from.y ? high.x : low.x, to.x > from.x ? high.y : low.y);
      if (turn(from, to, innermost) < 0) return false;
      isInside = isInside && node.point != from && turn(from, to, node.point) >= 0;
    }
    return isInside || blocks(ear, begin, middle) || blocks(ear, middle + 1, end);
  }

  std::vector<Node> nodes_;
  std::vector<std::size_t> placeOf_;
};

/// Cutting off a corner changes only whether its two neighbours are ears, so only they are queued
/// again. They go to the back, which keeps the triangles short.
class EarClipper {
 public:
  explicit EarClipper(std::vector<Vec2> points)
      : points_(std::move(points)), index_(points_), links_(points_.size()) {
    const auto count = static_cast<std::uint32_t>(points_.size());
    for (std::uint32_t i = 0; i < count; ++i) {
      links_[i] = {(i + count - 1) % count, (i + 1) % count};
    }
  }

  std::vector<Corners> run() && {
    std::size_t step = 0;
    // Only a polygon that touches or crosses itself needs a second round.
    for (const Demand demand : {kEar, kEar, kEar, kConvex, kAny}) {
      for (std::uint32_t i = 1; i <= links_.size(); ++i) {
        enqueue(i % static_cast<std::uint32_t>(links_.size()));
      }
      for (; !queue_.empty() && triangles_.size() + 2 < links_.size(); queue_.pop_front()) {
        throwIfCancelledAt(step++);
        const auto [corner, ticket] = queue_.front();
        if (ticket == links_[corner].ticket && !links_[corner].isCut && meets(corner, demand)) {
          cut(corner);
        }
      }
      if (triangles_.size() + 2 == links_.size()) break;
    }
    return std::move(triangles_);
  }

 private:
  enum Demand { kEar, kConvex, kAny };

  struct Link {
    std::uint32_t previous;
    std::uint32_t next;
    std::uint32_t ticket = 0;  // Only a corner's latest place in the queue counts.
    bool isCut = false;
  };

  void enqueue(std::uint32_t corner) { queue_.emplace_back(corner, ++links_[corner].ticket); }

  bool meets(std::uint32_t corner, Demand demand) const {
    const std::array ear{points_[links_[corner].previous], points_[corner],
                         points_[links_[corner].next]};
    const double area = turn(ear[0], ear[1], ear[2]);
    // A corner on a straight line, or a spike, covers nothing and can always go.
    return demand == kAny || area == 0 || (area > 0 && (demand == kConvex || !index_.blocks(ear)));
  }

  void cut(std::uint32_t corner) {
    Link& link = links_[corner];
    triangles_.push_back({link.previous, corner, link.next});
    link.isCut = true;
    index_.remove(corner);
    links_[link.previous].next = link.next;
    links_[link.next].previous = link.previous;
    enqueue(link.previous);
    enqueue(link.next);
  }

  std::vector<Vec2> points_;
  CornerIndex index_;
  std::vector<Link> links_;
  std::deque<std::pair<std::uint32_t, std::uint32_t>> queue_;
  std::vector<Corners> triangles_;
};

using Loop = std::vector<std::uint32_t>;

/// Parts a polygon where it touches itself at a corner and has area on both sides; an ear could
/// otherwise reach across the gap there. A hole, whose area is negative, stays with its polygon.
std::vector<Loop> splitIntoLobes(std::span<const Vec2> points) {
  const auto swept = [&](std::size_t from, std::size_t to) {
    return turn(points[0], points[from], points[to]);
  };
  double areaLeft = 0;
  for (std::size_t i = 1; i < points.size(); ++i) areaLeft += swept(i - 1, i);

  std::vector<Loop> lobes;
  Loop path;
  std::vector<double> areaUpTo;
  std::map<std::pair<double, double>, std::vector<std::size_t>> placesInPath;
  const auto placesOf = [&](std::uint32_t corner) -> auto& {
    return placesInPath[{points[corner].x, points[corner].y}];
  };
  for (std::uint32_t corner = 0; corner < points.size(); ++corner) {
    double area = path.empty() ? 0 : areaUpTo.back() + swept(path.back(), corner);
    if (const auto& places = placesOf(corner); !places.empty()) {
      const std::size_t start = places.back();
      if (const double lobe = area - areaUpTo[start]; lobe > 0 && lobe < areaLeft) {
        areaLeft -= lobe;
        area = areaUpTo[start];
        for (const std::uint32_t taken :
             lobes.emplace_back(&path[start], path.data() + path.size())) {
          placesOf(taken).pop_back();
        }
        path.resize(start);
        areaUpTo.resize(start);
      }
    }
    placesOf(corner).push_back(path.size());
    path.push_back(corner);
    areaUpTo.push_back(area);
  }
  lobes.push_back(std::move(path));
  return lobes;
}

std::vector<Corners> clipEars(std::vector<Vec2> points) {
  constexpr std::size_t kTwoTriangles = 6;
  if (points.size() < kTwoTriangles) return EarClipper(std::move(points)).run();
  std::vector<Corners> triangles;
  for (const Loop& lobe : splitIntoLobes(points)) {
    std::vector<Vec2> own(lobe.size());
    std::ranges::transform(lobe, own.begin(), [&](std::uint32_t corner) { return points[corner]; });
    if (own.size() < 3) continue;
    for (const auto& [a, b, c] : EarClipper(std::move(own)).run()) {
      triangles.push_back({lobe[a], lobe[b], lobe[c]});
    }
  }
  // Each parting saves two triangles; flat ones on the first edge take their place.
  triangles.resize(points.size() - 2, {0, 1, 1});
  return triangles;
}

std::uint32_t fanCorner(std::span<const Corners> fan, std::uint32_t corner) {
  return corner < 2 ? fan[0][corner] : fan[corner - 2][2];
}

bool isConvexQuad(const Mesh& mesh, std::span<const Corners> fan) {
  if (fan.size() != 2) return false;
  const auto from = [&](std::uint32_t corner) {
    return mesh.positions[fanCorner(fan, corner)] - mesh.positions[fan[0][0]];
  };
  return glm::dot(glm::cross(from(1), from(2)), glm::cross(from(2), from(3))) >= 0;
}

void retriangulateOne(Mesh& mesh, const Fan& fan) {
  const auto partOf = [&](std::vector<Corners>& all) {
    return std::span(all).subspan(fan.firstTriangle, fan.triangleCount);
  };
  if (isConvexQuad(mesh, partOf(mesh.triangles))) return;
  std::vector<Vec3> corners(fan.triangleCount + 2);
  for (std::uint32_t i = 0; i < corners.size(); ++i) {
    corners[i] = mesh.positions[fanCorner(partOf(mesh.triangles), i)];
  }
  const std::vector<Corners> triangles = triangulate(corners);
  for (auto* all : {&mesh.triangles, &mesh.triangleUvs, &mesh.triangleNormals}) {
    if (all->empty()) continue;
    std::vector<Corners> indices = triangles;
    for (Corners& triangle : indices) {
      for (std::uint32_t& corner : triangle) corner = fanCorner(partOf(*all), corner);
    }
    std::ranges::copy(indices, partOf(*all).begin());
  }
}

}  // namespace

std::vector<Corners> triangulate(std::span<const Vec3> corners) {
  if (corners.size() < 3) return {};
  // From the lowest corner toward its lower neighbour, so that the two sides of a double-sided face
  // are split alike.
  const auto count = static_cast<std::uint32_t>(corners.size());
  const auto orderOf = [](const Vec3& corner) { return std::array{corner.x, corner.y, corner.z}; };
  const auto first =
      static_cast<std::uint32_t>(std::ranges::min_element(corners, {}, orderOf) - corners.begin());
  const bool isReversed =
      orderOf(corners[(first + count - 1) % count]) < orderOf(corners[(first + 1) % count]);
  const auto original = [&](std::uint32_t i) {
    return (first + (isReversed ? count - i : i)) % count;
  };
  std::vector<Vec3> ordered(count);
  for (std::uint32_t i = 0; i < count; ++i) ordered[i] = corners[original(i)];

  std::vector<Corners> triangles = clipEars(flatten(ordered));
  for (Corners& triangle : triangles) {
    triangle = {original(triangle[0]), original(triangle[isReversed ? 2 : 1]),
                original(triangle[isReversed ? 1 : 2])};
  }
  return triangles;
}

void retriangulate(Mesh& mesh, std::span<const Fan> fans) {
  parallelForRanges(fans.size(), 1 << 13, [&](std::size_t begin, std::size_t end) {
    for (const Fan& fan : fans.subspan(begin, end - begin)) retriangulateOne(mesh, fan);
  });
}

}  // namespace voxpipe
