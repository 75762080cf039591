#include "voxpipe/voxelize/inside/bodies.hpp"

#include <algorithm>
#include <cmath>

#include "voxpipe/core/buckets.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/voxelize/inside/holes.hpp"
#include "voxpipe/voxelize/inside/sewing.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kSpansPerTask = 64;

class Closer {
 public:
  Closer(std::vector<Point>& points, const ShelledMesh& mesh) : points_(points), mesh_(mesh) {}

  Bodies run() && {
    const SewnMesh sewn = sewCracks(points_, mesh_);
    group(sewn);
    spanHoles(sewn);
    measure(sewn.caps.size());
    return std::move(bodies_);
  }

 private:
  void group(const SewnMesh& sewn) {
    for (std::uint32_t i = 0; i < mesh_.shells.size(); ++i) {
      const std::uint32_t first = sewn.firstShellOf[i];
      bodyOfShell_.push_back(first == i ? static_cast<std::uint32_t>(anchors_.size())
                                        : bodyOfShell_[first]);
      if (first == i) anchors_.push_back(mesh_.shells[i].centre);
    }
    bodies_.all.resize(anchors_.size());
    bodies_.seamCount = sewn.seamCount;
    bodies_.bodyOf.reserve(mesh_.shellOf.size() + sewn.caps.size() + sewn.openEdges.size());
    for (const std::uint32_t shell : mesh_.shellOf) {
      bodies_.bodyOf.push_back(shell == kNoShell ? kNoBody : bodyOfShell_[shell]);
    }
    for (const auto& [corners, shell] : sewn.caps) {
      bodies_.caps.push_back(corners);
      bodies_.bodyOf.push_back(bodyOfShell_[shell]);
    }
    for (const ShellEdge& open : mesh_.openEdges) {
      bodies_.all[bodies_.bodyOf[open.triangle]].isOpen = true;
    }
  }

  void spanHoles(const SewnMesh& sewn) {
    const Buckets<OpenEdge> ofBody(bodies_.all.size(), [&](const auto& add) {
      for (const SewnMesh::Edge& open : sewn.openEdges) add(bodyOfShell_[open.shell], open.edge);
    });
    std::vector<Spans> spans(bodies_.all.size());
    parallelForRanges(spans.size(), kSpansPerTask, [&](std::size_t begin, std::size_t end) {
      for (std::size_t body = begin; body < end; ++body) {
        if (!ofBody[body].empty()) spans[body] = spanRims(points_, ofBody[body]);
      }
    });
    for (std::uint32_t body = 0; body < spans.size(); ++body) {
      bodies_.all[body].holeCount = spans[body].holeCount;
      std::move(spans[body]).appendTo(points_, bodies_.caps);
      bodies_.bodyOf.resize(mesh_.shellOf.size() + bodies_.caps.size(), body);
    }
  }

  void measure(std::size_t seamCaps) {
    for (std::size_t i = 0; i < mesh_.shells.size(); ++i) {
      const Shell& shell = mesh_.shells[i];
      Body& body = bodies_.all[bodyOfShell_[i]];
      body.area += shell.area;
      body.twoSidedArea += shell.twoSidedArea;
      body.volume += shell.volumeAbout(anchors_[bodyOfShell_[i]]);
      body.isRoom |= shell.isRoom;
    }
    for (std::size_t i = 0; i < bodies_.caps.size(); ++i) {
      const std::uint32_t body = bodies_.bodyOf[mesh_.shellOf.size() + i];
      const Triangle cap = triangleAt(points_, bodies_.caps[i]);
      bodies_.all[body].capArea += glm::length(areaVector(cap));
      if (i < seamCaps) bodies_.all[body].seamArea += glm::length(areaVector(cap));
      bodies_.all[body].capVector += areaVector(cap);
      bodies_.all[body].volume += glm::dot(toVec3(cap[0]) - anchors_[body], areaVector(cap)) / 3;
    }
  }

  std::vector<Point>& points_;
  const ShelledMesh& mesh_;
  std::vector<std::uint32_t> bodyOfShell_;
  std::vector<Vec3> anchors_;  // For each body, a point near it.
  Bodies bodies_;
};

}  // namespace

Bodies closeBodies(std::vector<Point>& points, const ShelledMesh& mesh) {
  return Closer(points, mesh).run();
}

void sinkCaps(std::vector<Point>& points, const ShelledMesh& mesh, Bodies& bodies) {
  const auto sunk = [&](std::uint32_t vertex, const Body& body) {
    const Vec3 way = unitOrZero(body.capVector) * (-body.sinking * kUnitsPerCell);
    Point point = points[vertex];
    for (int axis = 0; axis < 3; ++axis) point[axis] += std::llround(way[axis]);
    points.push_back(point);
    return static_cast<std::uint32_t>(points.size() - 1);
  };
  for (std::size_t i = 0; i < bodies.caps.size(); ++i) {
    const Body& body = bodies.all[bodies.bodyOf[mesh.triangles.size() + i]];
    for (std::uint32_t& corner : bodies.caps[i]) {
      corner = body.sinking > 0 ? sunk(corner, body) : corner;
    }
  }
  for (const auto& [edge, triangle] : mesh.openEdges) {
    const std::uint32_t index = bodies.bodyOf[triangle];
    if (bodies.all[index].sinking == 0) continue;
    const std::uint32_t from = sunk(edge.from, bodies.all[index]);
    bodies.caps.push_back({edge.to, edge.from, from});
    bodies.caps.push_back({edge.to, from, sunk(edge.to, bodies.all[index])});
    bodies.bodyOf.insert(bodies.bodyOf.end(), 2, index);
  }
}

}  // namespace voxpipe
