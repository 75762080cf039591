#include "voxpipe/voxelize/inside/bodies.hpp"

#include <algorithm>
#include <cmath>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/voxelize/inside/holes.hpp"
#include "voxpipe/voxelize/inside/seams.hpp"
#include "voxpipe/voxelize/inside/spanning.hpp"
#include "voxpipe/voxelize/inside/topology.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kGrain = 64;

class Closer {
 public:
  Closer(std::vector<Point>& points, const ShelledMesh& mesh) : points_(points), mesh_(mesh) {}

  Bodies run() && {
    listRims();
    const std::vector<Seam> seams = findSeams(points_, rims_);
    group(seams);
    sew(seams);
    const std::size_t seamCaps = bodies_.caps.size();
    spanHoles();
    measure(seamCaps);
    return std::move(bodies_);
  }

 private:
  void listRims() {
    const Buckets<ShellEdge> ofPart(mesh_.shells.size(), [&](const auto& add) {
      for (const ShellEdge& open : mesh_.openEdges) {
        add(mesh_.shellAround(open.triangle).part, open);
      }
    });
    rims_.reserve(mesh_.openEdges.size());
    std::vector<OpenEdge> edges;
    std::vector<std::uint32_t> vertices;
    for (std::uint32_t part = 0; part < ofPart.keyCount(); ++part) {
      edges.clear();
      for (const ShellEdge& open : ofPart[part]) edges.push_back(open.edge);
      if (edges.empty()) continue;
      forEachLoop(edges, [&](std::span<const std::uint32_t> loop) {
        vertices.clear();
        double length = 0;
        for (const std::uint32_t i : loop) {
          vertices.push_back(edges[i].from);
          length += glm::distance(toVec3(points_[edges[i].from]), toVec3(points_[edges[i].to]));
        }
        const double width = 2 * glm::length(areaVectorOfLoop(points_, vertices)) / length;
        for (const std::uint32_t i : loop) {
          const std::uint32_t triangle = ofPart[part][i].triangle;
          rims_.push_back({edges[i],
                           unitOrZero(areaVector(triangleAt(points_, mesh_.turned(triangle)))),
                           static_cast<std::uint32_t>(partOfLoop_.size()), width,
                           mesh_.shellAround(triangle).isTwoSided()});
        }
        partOfLoop_.push_back(part);
      });
    }
  }

  std::uint32_t partOfRim(std::uint32_t rim) const { return partOfLoop_[rims_[rim].loop]; }

  void group(const std::vector<Seam>& seams) {
    SignedSets sets(mesh_.shells.size());
    for (std::uint32_t i = 0; i < mesh_.shells.size(); ++i) sets.join(i, mesh_.shells[i].part);
    std::vector<std::pair<std::uint32_t, std::uint32_t>> sewn;
    for (const Seam& seam : seams) {
      sets.join(partOfRim(seam.forward), partOfRim(seam.backward));
      sewn.emplace_back(std::minmax(rims_[seam.forward].loop, rims_[seam.backward].loop));
    }
    std::ranges::sort(sewn);
    bodies_.seamCount =
        static_cast<std::size_t>(std::unique(sewn.begin(), sewn.end()) - sewn.begin());

    bodyOfShell_.resize(mesh_.shells.size());
    for (std::uint32_t i = 0; i < mesh_.shells.size(); ++i) {
      const std::uint32_t root = sets.find(i).root;
      bodyOfShell_[i] =
          root == i ? static_cast<std::uint32_t>(anchors_.size()) : bodyOfShell_[root];
      if (root == i) anchors_.push_back(mesh_.shells[i].centre);
    }
    bodies_.all.resize(anchors_.size());
    bodies_.bodyOf.reserve(mesh_.shellOf.size() + rims_.size());
    for (const std::uint32_t shell : mesh_.shellOf) {
      bodies_.bodyOf.push_back(shell == kNoShell ? kNoBody : bodyOfShell_[shell]);
    }
  }

  /// Leads each rim edge along its seams. Caps fill in between the old way and the new, and what
  /// is not a seam stays open.
  void sew(const std::vector<Seam>& seams) {
    Buckets<OpenEdge> ofRim(rims_.size(), [&](const auto& add) {
      for (const Seam& seam : seams) {
        add(seam.forward, OpenEdge{seam.start, seam.end});
        add(seam.backward, OpenEdge{seam.end, seam.start});
      }
    });
    std::vector<std::uint32_t> way;
    for (std::uint32_t rim = 0; rim < rims_.size(); ++rim) {
      const OpenEdge edge = rims_[rim].edge;
      const std::uint32_t body = bodyOfShell_[partOfRim(rim)];
      bodies_.all[body].isOpen = true;
      const Vec3 run = toVec3(points_[edge.to]) - toVec3(points_[edge.from]);
      std::ranges::sort(ofRim[rim], {}, [&](const OpenEdge& seam) {
        const Vec3 sum = toVec3(points_[seam.from]) + toVec3(points_[seam.to]);
        return std::tuple(glm::dot(sum, run), seam.from, seam.to);
      });
      way.assign(1, edge.from);
      const auto reach = [&](std::uint32_t vertex) {
        if (vertex == way.back()) return;
        open_.push_back({body, {way.back(), vertex}});
        way.push_back(vertex);
      };
      for (const OpenEdge& seam : ofRim[rim]) {
        reach(seam.from);
        if (seam.to != seam.from) way.push_back(seam.to);
      }
      reach(edge.to);
      std::ranges::reverse(way);
      spanLoop(points_, way, bodies_.caps);
      bodies_.bodyOf.resize(mesh_.shellOf.size() + bodies_.caps.size(), body);
    }
  }

  void spanHoles() {
    const Buckets<OpenEdge> ofBody(bodies_.all.size(), [&](const auto& add) {
      for (const auto& [body, edge] : open_) add(body, edge);
    });
    std::vector<Spans> spans(bodies_.all.size());
    parallelForRanges(spans.size(), kGrain, [&](std::size_t begin, std::size_t end) {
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
  std::vector<RimEdge> rims_;
  std::vector<std::uint32_t> partOfLoop_;
  std::vector<std::uint32_t> bodyOfShell_;
  std::vector<Vec3> anchors_;                             // For each body, a point near it.
  std::vector<std::pair<std::uint32_t, OpenEdge>> open_;  // By body: what sewing left.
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
