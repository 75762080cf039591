#include "voxpipe/refit/texture/charts.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>
#include <queue>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/geometry/affine.hpp"
#include "voxpipe/refit/simplify/crossings.hpp"

namespace voxpipe::refit {
namespace {

/// Cosines from a chart's direction: for a triangle to be grown into, and to be taken in rather
/// than left over.
constexpr double kFacing = 0.5;
constexpr double kLeastFacing = 0.25;

Matrix frameAlong(const Vec3& axis) {
  const Vec3 u =
      glm::normalize(glm::cross(std::abs(axis.y) < 0.9 ? Vec3(0, 1, 0) : Vec3(0, 0, -1), axis));
  return glm::transpose(Matrix(u, glm::cross(axis, u), Vec3(0)));
}

class Cutter {
 public:
  Cutter(const TriangleMesh& mesh, double creaseDegrees)
      : mesh_(mesh), neighbours_(findTwins(mesh)), labels_(mesh.triangles.size(), kNone) {
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
      areas_.push_back(glm::length(mesh.facingOf(i)));
      normals_.push_back(unitOrZero(mesh.facingOf(i)));
    }
    const double least = std::cos(creaseDegrees * (std::numbers::pi / 180)) - 1e-9;
    for (std::uint32_t side = 0; side < neighbours_.size(); ++side) {
      std::uint32_t& other = neighbours_[side];
      if (other != kNone) {
        other = glm::dot(normals_[side / 3], normals_[other / 3]) >= least ? other / 3 : kNone;
      }
    }
  }

  std::vector<Chart> run() {
    std::vector<std::uint32_t> seeds(labels_.size());
    std::iota(seeds.begin(), seeds.end(), 0U);
    std::ranges::stable_sort(seeds, std::greater(), [&](std::uint32_t i) { return areas_[i]; });
    for (bool isFirst = true; isFirst || std::ranges::count(labels_, kNone) > 0; isFirst = false) {
      const std::size_t first = groups_.size();
      for (std::size_t step = 0; const std::uint32_t seed : seeds) {
        throwIfCancelledAt(step++);
        if (labels_[seed] == kNone) growFrom(seed);
      }
      if (isFirst) absorbSmall();
      for (std::size_t i = first; i < groups_.size(); ++i) dropOverlaps(groups_[i]);
    }
    std::vector<Chart> charts;
    for (const Group& group : groups_) {
      if (!group.triangles.empty()) charts.push_back(flattened(group));
    }
    return charts;
  }

 private:
  struct Group {
    Vec3 axis;
    std::vector<std::uint32_t> triangles;  // In the order in which they came.
  };

  std::span<const std::uint32_t> around(std::size_t triangle) const {
    return std::span(neighbours_).subspan(3 * triangle, 3);
  }

  /// It grows a few times over, each time along the mean normal of the last.
  void growFrom(std::uint32_t seed) {
    const auto label = static_cast<std::uint32_t>(groups_.size());
    Group group{normals_[seed] != Vec3(0) ? normals_[seed] : Vec3(0, 1, 0), {}};
    for (int round = 0;; ++round) {
      group.triangles = {seed};
      labels_[seed] = label;
      Vec3 sum(0);
      for (std::size_t i = 0; i < group.triangles.size(); ++i) {
        sum += normals_[group.triangles[i]] * areas_[group.triangles[i]];
        for (const std::uint32_t next : around(group.triangles[i])) {
          if (next == kNone || labels_[next] != kNone ||
              glm::dot(normals_[next], group.axis) < kFacing) {
            continue;
          }
          labels_[next] = label;
          group.triangles.push_back(next);
        }
      }
      if (round == 3 || glm::dot(unitOrZero(sum), normals_[seed]) < kFacing) break;
      for (const std::uint32_t triangle : group.triangles) labels_[triangle] = kNone;
      group.axis = unitOrZero(sum);
    }
    groups_.push_back(std::move(group));
  }

  /// A group goes if those beside it can take all its triangles.
  void absorbSmall() {
    std::vector<std::uint32_t> order(groups_.size());
    std::iota(order.begin(), order.end(), 0U);
    std::ranges::stable_sort(order, {},
                             [&](std::uint32_t i) { return groups_[i].triangles.size(); });
    for (const std::uint32_t label : order) {
      std::vector<std::uint32_t>& own = groups_[label].triangles;
      std::priority_queue<std::tuple<double, std::uint32_t, std::uint32_t>> offers;
      const auto offer = [&](std::uint32_t triangle, std::uint32_t from) {
        if (triangle == kNone || from == kNone || labels_[triangle] != label ||
            labels_[from] == label) {
          return;
        }
        const double facing = glm::dot(normals_[triangle], groups_[labels_[from]].axis);
        if (facing >= kLeastFacing) offers.emplace(facing, triangle, labels_[from]);
      };
      for (const std::uint32_t triangle : own) {
        for (const std::uint32_t from : around(triangle)) offer(triangle, from);
      }
      std::vector<std::uint32_t> taken;
      while (!offers.empty()) {
        const auto [facing, triangle, taker] = offers.top();
        offers.pop();
        if (labels_[triangle] != label) continue;
        labels_[triangle] = taker;
        taken.push_back(triangle);
        for (const std::uint32_t next : around(triangle)) offer(next, triangle);
      }
      const bool goes = taken.size() == own.size();
      for (const std::uint32_t triangle : taken) {
        if (goes) groups_[labels_[triangle]].triangles.push_back(triangle);
        if (!goes) labels_[triangle] = label;
      }
      if (goes) own.clear();
    }
  }

  /// A spiral comes to lie on itself. The later triangles there are given up.
  void dropOverlaps(Group& group) {
    const Matrix frame = frameAlong(group.axis);
    TriangleMesh flat;
    for (const std::uint32_t triangle : group.triangles) {
      // Shrunk a little, so that neighbours do not touch.
      const TriangleCorners corners = mesh_.cornersOf(triangle);
      const Vec3 middle = (corners[0] + corners[1] + corners[2]) / 3.0;
      const auto first = static_cast<std::uint32_t>(flat.positions.size());
      for (const Vec3& corner : corners) {
        flat.positions.push_back(frame * glm::mix(corner, middle, 1e-3));
      }
      flat.triangles.push_back({first, first + 1, first + 2});
    }
    const MovingBoxes boxes(flat);
    for (std::uint32_t i = 0; i < flat.triangles.size(); ++i) {
      throwIfCancelled();
      boxes.forEachNear(Facet{{}, flat.cornersOf(i)}.box(), [&](std::uint32_t other) {
        if (other < i && labels_[group.triangles[other]] != kNone &&
            !areSeparated(flat.cornersOf(i), flat.cornersOf(other), 0)) {
          labels_[group.triangles[i]] = kNone;
        }
      });
    }
    std::erase_if(group.triangles,
                  [&](std::uint32_t triangle) { return labels_[triangle] == kNone; });
  }

  /// Scaled to the area that it has on the mesh.
  Chart flattened(const Group& group) const {
    double area = 0;
    double seen = 0;
    for (const std::uint32_t triangle : group.triangles) {
      area += areas_[triangle];
      seen += areas_[triangle] * glm::dot(normals_[triangle], group.axis);
    }
    const Matrix frame = frameAlong(group.axis) * (seen > 0 ? std::sqrt(area / seen) : 1);
    Chart chart{group.triangles, {}};
    for (const std::uint32_t triangle : group.triangles) {
      const auto [a, b, c] = mesh_.cornersOf(triangle);
      chart.corners.push_back({frame * a, frame * b, frame * c});
    }
    return chart;
  }

  const TriangleMesh& mesh_;
  std::vector<std::uint32_t> neighbours_;  // For each side.
  std::vector<std::uint32_t> labels_;
  std::vector<double> areas_;
  std::vector<Vec3> normals_;
  std::vector<Group> groups_;
};

}  // namespace

std::vector<Chart> cutCharts(const TriangleMesh& mesh, double creaseDegrees) {
  return Cutter(mesh, creaseDegrees).run();
}

}  // namespace voxpipe::refit
