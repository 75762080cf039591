#include "voxpipe/geometry/disc_tree.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/geometry/morton.hpp"

namespace voxpipe {
namespace {

Four rootsOf(Four squares) {
#ifdef __SSE__
  return _mm_sqrt_ps(squares);
#else
  return Four{std::sqrt(squares[0]), std::sqrt(squares[1]), std::sqrt(squares[2]),
              std::sqrt(squares[3])};
#endif
}

FourPoints operator-(const FourPoints& a, const FourPoints& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
FourPoints operator*(const FourPoints& a, Four factor) {
  return {a[0] * factor, a[1] * factor, a[2] * factor};
}

/// The corners of four triangles, from `cornerAt(lane, corner)`.
template <class CornerAt>
std::array<FourPoints, 3> gather(const CornerAt& cornerAt) {
  std::array<FourPoints, 3> corners;
  for (std::size_t i = 0; i < 3; ++i) {
    const glm::vec3 a = cornerAt(0, i);
    const glm::vec3 b = cornerAt(1, i);
    const glm::vec3 c = cornerAt(2, i);
    const glm::vec3 d = cornerAt(3, i);
    corners[i] = {Four{a.x, b.x, c.x, d.x}, Four{a.y, b.y, c.y, d.y}, Four{a.z, b.z, c.z, d.z}};
  }
  return corners;
}

/// From the nearest point of each triangle to the origin.
FourPoints offsetsFrom(const std::array<FourPoints, 3>& corners) {
  const std::array sides{corners[1] - corners[0], corners[2] - corners[1], corners[0] - corners[2]};
  const FourPoints normal = cross(sides[0], sides[1]);
  const Four area = dot(normal, normal);
  auto isOver = area > 1e-20F;
  FourPoints best{};
  Four least = Four{} + std::numeric_limits<float>::infinity();
  for (std::size_t i = 0; i < 3; ++i) {
    const Four along = -dot(corners[i], sides[i]) / (dot(sides[i], sides[i]) + 1e-20F);
    const FourPoints offset = sides[i] * -lesser(greater(along, Four{}), Four{} + 1) - corners[i];
    const Four squared = dot(offset, offset);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      best[axis] = squared < least ? offset[axis] : best[axis];
    }
    least = lesser(least, squared);
    isOver &= dot(cross(corners[i], sides[i]), normal) >= 0;
  }
  const FourPoints above = normal * (-dot(corners[0], normal) / (area + 1e-30F));
  for (std::size_t axis = 0; axis < 3; ++axis) best[axis] = isOver ? above[axis] : best[axis];
  return best;
}

}  // namespace

void DiscTree::Node::set(std::size_t lane, const Disc& disc, Branch branch) {
  for (int axis = 0; axis < 3; ++axis) {
    centres[axis][lane] = disc.centre[axis];
    normals[axis][lane] = disc.normal[axis];
  }
  radii[lane] = disc.radius;
  halfHeights[lane] = disc.halfHeight;
  branches[lane] = branch;
}

template <class ForEachPoint>
DiscTree::Disc DiscTree::discAround(const glm::vec3& area, const ForEachPoint& forEachPoint) {
  FloatBox box;
  forEachPoint([&](const glm::vec3& point) { box.add(point); });
  const glm::vec3 middle = (box.low + box.high) * 0.5F;
  const glm::vec3 normal =
      glm::dot(area, area) > 1e-20F ? glm::normalize(area) : glm::vec3(0, 0, 1);
  float low = std::numeric_limits<float>::infinity();
  float high = -low;
  float squaredRadius = 0;
  forEachPoint([&](const glm::vec3& point) {
    const glm::vec3 offset = point - middle;
    const float height = glm::dot(offset, normal);
    low = std::min(low, height);
    high = std::max(high, height);
    squaredRadius = std::max(squaredRadius, glm::dot(offset, offset) - height * height);
  });
  return {middle + normal * ((low + high) / 2), normal, std::sqrt(squaredRadius), (high - low) / 2,
          area};
}

template <class Bound, class MakeLeaf>
DiscTree::Subtree DiscTree::build(std::span<const std::uint32_t> codes, std::uint32_t first,
                                  std::uint32_t end, std::uint32_t mostInLeaf, const Bound& bound,
                                  const MakeLeaf& makeLeaf, std::vector<Node>& nodes) {
  if (end - first <= mostInLeaf) return makeLeaf(first, end);
  // The longest stretch is split until there are four.
  std::array<std::uint32_t, 5> cuts{first, end};
  std::size_t count = 1;
  for (; count < 4; ++count) {
    std::size_t longest = 0;
    for (std::size_t i = 1; i < count; ++i) {
      if (cuts[i + 1] - cuts[i] > cuts[longest + 1] - cuts[longest]) longest = i;
    }
    const std::uint32_t length = cuts[longest + 1] - cuts[longest];
    if (length <= mostInLeaf) break;
    // Few enough for one node of leaves, they are cut into full ones.
    const std::uint32_t lower = end - first <= 4 * mostInLeaf && mostInLeaf > 1
                                    ? mostInLeaf
                                    : mortonSplit(codes.subspan(cuts[longest], length));
    for (std::size_t i = count; i > longest; --i) cuts[i + 1] = cuts[i];
    cuts[longest + 1] = cuts[longest] + lower;
  }
  Node node;
  glm::vec3 area(0);
  for (std::size_t i = 0; i < count; ++i) {
    const Subtree child = build(codes, cuts[i], cuts[i + 1], mostInLeaf, bound, makeLeaf, nodes);
    node.set(i, child.disc, child.branch);
    area += child.disc.area;
  }
  throwIfCancelledAt(nodes.size());
  nodes.push_back(node);
  return {bound(first, end, area), {static_cast<std::uint32_t>(nodes.size() - 1), 0, 0}};
}

DiscTree::Subtree DiscTree::buildPart(std::uint32_t index, std::vector<Node>& nodes) {
  Part& part = parts_[index];
  std::vector<FloatBox> middles;
  middles.reserve(part.triangles.size());
  for (std::size_t step = 0; const auto& [a, b, c] : part.triangles) {
    throwIfCancelledAt(step++);
    middles.emplace_back().add(part.vertices[a] + part.vertices[b] + part.vertices[c]);
  }
  const MortonOrder sorted = sortByMorton(middles);
  const std::vector<Corners> unsorted = part.triangles;
  for (std::size_t i = 0; i < unsorted.size(); ++i) part.triangles[i] = unsorted[sorted.order[i]];

  throwIfCancelled();
  part.given = sorted.order;

  // Each vertex is looked at once for a disc, not once for each of its triangles.
  std::vector<std::uint32_t> stamps(part.vertices.size());
  std::uint32_t stamp = 0;
  std::vector<glm::vec3> points(part.vertices.size() + 1);
  const auto bound = [&](std::uint32_t first, std::uint32_t end, const glm::vec3& area) {
    ++stamp;
    std::size_t count = 0;
    for (const Corners& corners : std::span(part.triangles).subspan(first, end - first)) {
      for (const std::uint32_t corner : corners) {
        points[count] = part.vertices[corner];
        count += std::exchange(stamps[corner], stamp) != stamp ? 1 : 0;
      }
    }
    return discAround(area,
                      [&](const auto& visit) { std::for_each_n(points.begin(), count, visit); });
  };
  const auto makeLeaf = [&](std::uint32_t first, std::uint32_t end) {
    glm::vec3 area(0);
    for (const auto& [a, b, c] : std::span(part.triangles).subspan(first, end - first)) {
      area += glm::cross(part.vertices[b] - part.vertices[a], part.vertices[c] - part.vertices[a]);
    }
    return Subtree{bound(first, end, area), {first, (end - first) & 7, index & 0x1fffffff}};
  };
  return build(sorted.codes, 0, static_cast<std::uint32_t>(unsorted.size()), 4, bound, makeLeaf,
               nodes);
}

DiscTree::DiscTree(std::vector<Part> parts) : parts_(std::move(parts)) {
  if (parts_.empty()) return;
  std::vector<std::vector<Node>> nodes(parts_.size());
  std::vector<Subtree> roots(parts_.size());
  parallelFor(parts_.size(), [&](std::size_t i) {
    roots[i] = buildPart(static_cast<std::uint32_t>(i), nodes[i]);
  });

  std::size_t total = parts_.size();
  for (const std::vector<Node>& own : nodes) total += own.size();
  nodes_.reserve(total);
  std::vector<FloatBox> centres;
  for (std::size_t i = 0; i < parts_.size(); ++i) {
    throwIfCancelled();
    const auto moved = [offset = static_cast<std::uint32_t>(nodes_.size())](Branch& branch) {
      if (branch.count == 0) branch.first += offset;
    };
    for (Node& node : std::exchange(nodes[i], {})) {
      std::ranges::for_each(node.branches, moved);
      nodes_.push_back(node);
    }
    moved(roots[i].branch);
    centres.emplace_back().add(roots[i].disc.centre);
  }

  // Above the parts, a disc bounds the boxes around theirs.
  const MortonOrder sorted = sortByMorton(centres);
  const auto bound = [&](std::uint32_t first, std::uint32_t end, const glm::vec3& area) {
    return discAround(area, [&](const auto& visit) {
      for (const std::uint32_t index : std::span(sorted.order).subspan(first, end - first)) {
        const Disc& disc = roots[index].disc;
        const glm::vec3 u = glm::normalize(glm::cross(
            disc.normal, std::abs(disc.normal.x) < 0.7F ? glm::vec3(1, 0, 0) : glm::vec3(0, 1, 0)));
        for (int corner = 0; corner < 8; ++corner) {
          const glm::vec3 side(toVec3(cornerOffset(corner)) * 2.0 - 1.0);
          visit(disc.centre + (u * side.x + glm::cross(disc.normal, u) * side.y) * disc.radius +
                disc.normal * (side.z * disc.halfHeight));
        }
      }
    });
  };
  const auto rootAt = [&](std::uint32_t first, std::uint32_t /*end*/) {
    return roots[sorted.order[first]];
  };
  root_ = build(sorted.codes, 0, static_cast<std::uint32_t>(roots.size()), 1, bound, rootAt, nodes_)
              .branch;
}

void DiscTree::placeOnTriangles(std::span<const glm::vec3> points,
                                std::span<Nearest> nearest) const {
  const auto own = [&](std::size_t lane) { return std::min(lane, points.size() - 1); };
  const FourPoints offsets = offsetsFrom(gather([&](std::size_t lane, std::size_t corner) {
    const Part& part = parts_[nearest[own(lane)].part];
    return part.vertices[part.triangles[nearest[own(lane)].triangle][corner]] - points[own(lane)];
  }));
  for (std::size_t lane = 0; lane < 4 && lane < points.size(); ++lane) {
    nearest[lane].place =
        points[lane] - glm::vec3(offsets[0][lane], offsets[1][lane], offsets[2][lane]);
  }
}

void DiscTree::visitLeaf(Branch leaf, const glm::vec3& point, float& least,
                         Nearest& nearest) const {
  const Part& part = parts_[leaf.part];
  const std::uint32_t last = leaf.first + leaf.count - 1;
  const FourPoints offsets = offsetsFrom(gather([&](std::uint32_t lane, std::size_t corner) {
    return part.vertices[part.triangles[std::min(leaf.first + lane, last)][corner]] - point;
  }));
  const Four squares = dot(offsets, offsets);
  for (unsigned lanes = bitsOf(squares < least); lanes != 0; lanes &= lanes - 1) {
    const auto lane = static_cast<std::uint32_t>(std::countr_zero(lanes));
    if (squares[lane] >= least) continue;
    least = squares[lane];
    nearest = {point - glm::vec3(offsets[0][lane], offsets[1][lane], offsets[2][lane]), leaf.part,
               std::min(leaf.first + lane, last)};
  }
}

void DiscTree::find(const glm::vec3& point, float slack, Nearest& nearest) const {
  struct Pending {
    Branch branch;
    float bound;
  };
  std::array<Pending, kMostPending> stack;
  std::size_t size = 0;
  if (!empty()) stack[size++] = {root_, 0};
  float least = std::min(glm::dot(point - nearest.place, point - nearest.place), 1e30F);
  const auto limitOf = [&] {
    const float distance = std::max(std::sqrt(least) - slack, 0.0F);
    return distance * distance;
  };
  const FourPoints points = fourTimes(point);
  for (float limit = limitOf(); size > 0;) {
    const Pending top = stack[--size];
    if (top.bound >= limit) continue;
    if (top.branch.count > 0) {
      visitLeaf(top.branch, point, least, nearest);
      limit = limitOf();
      continue;
    }
    const Node& node = nodes_[top.branch.first];
    const FourPoints offsets = points - node.centres;
    const Four height = dot(offsets, node.normals);
    const Four beyond = greater(greater(height, -height) - node.halfHeights, Four{});
    const Four aside = greater(
        rootsOf(greater(dot(offsets, offsets) - height * height, Four{})) - node.radii, Four{});
    const Four bounds = beyond * beyond + aside * aside;
    const std::size_t bottom = size;
    for (unsigned lanes = bitsOf(bounds < limit); lanes != 0; lanes &= lanes - 1) {
      const auto lane = static_cast<std::size_t>(std::countr_zero(lanes));
      std::size_t place = size++;
      for (; place > bottom && stack[place - 1].bound <= bounds[lane]; --place) {
        stack[place] = stack[place - 1];
      }
      stack[place] = {node.branches[lane], bounds[lane]};
    }
  }
}

Vec3 DiscTree::normalOf(const Nearest& nearest) const {
  const Part& part = parts_[nearest.part];
  const auto at = [&](int i) { return Vec3(part.vertices[part.triangles[nearest.triangle][i]]); };
  return unitOrZero(glm::cross(at(1) - at(0), at(2) - at(0)));
}

}  // namespace voxpipe
