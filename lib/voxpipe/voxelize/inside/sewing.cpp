#include "voxpipe/voxelize/inside/sewing.hpp"

#include <algorithm>
#include <utility>

#include "voxpipe/voxelize/inside/seams.hpp"
#include "voxpipe/voxelize/inside/spanning.hpp"
#include "voxpipe/voxelize/inside/topology.hpp"

namespace voxpipe {
namespace {

using Edge = SewnMesh::Edge;

class Sewer {
 public:
  Sewer(const std::vector<Point>& points, const ShelledMesh& mesh)
      : points_(points), mesh_(mesh), groups_(mesh.shells.size()) {
    for (std::uint32_t i = 0; i < mesh.shells.size(); ++i) groups_.join(i, mesh.shells[i].part);
    sewn_.openEdges.reserve(mesh.openEdges.size());
    for (const auto& [edge, triangle] : mesh.openEdges) {
      sewn_.openEdges.push_back({edge, mesh.shellOf[triangle], triangle});
    }
  }

  /// Joined panels have wider holes, and so a second round takes wider cracks. It leaves out the
  /// loose sheets, of which foliage has very many.
  SewnMesh run() && {
    for (const bool isSecond : {false, true}) {
      listRims(isSecond);
      const std::vector<Seam> seams = findSeams(points_, rims_, isSecond);
      join(seams);
      reroute(seams);
    }
    for (std::uint32_t i = 0; i < mesh_.shells.size(); ++i) {
      sewn_.firstShellOf.push_back(groups_.find(i).root);
    }
    return std::move(sewn_);
  }

 private:
  double lengthOf(const OpenEdge& edge) const {
    return glm::distance(toVec3(points_[edge.from]), toVec3(points_[edge.to]));
  }

  /// Moves open edges to rims_ and sources_.
  void listRims(bool skipsSheets) {
    const std::vector<Edge> open = std::exchange(sewn_.openEdges, {});
    const Buckets<Edge> ofGroup(mesh_.shells.size(), [&](const auto& add) {
      for (const Edge& edge : open) add(groups_.find(edge.shell).root, edge);
    });
    std::vector<double> areas(mesh_.shells.size());
    for (std::uint32_t i = 0; i < areas.size(); ++i) {
      areas[groups_.find(i).root] += mesh_.shells[i].area;
    }

    rims_.clear();
    sources_.clear();
    std::vector<OpenEdge> edges;
    std::vector<std::uint32_t> vertices;
    for (std::uint32_t group = 0; group < ofGroup.keyCount(); ++group) {
      const std::span<const Edge> own = ofGroup[group];
      edges.resize(own.size());
      std::ranges::transform(own, edges.begin(), &Edge::edge);
      forEachLoop(edges, [&](std::span<const std::uint32_t> loop) {
        vertices.clear();
        double length = 0;
        for (const std::uint32_t i : loop) {
          vertices.push_back(edges[i].from);
          length += lengthOf(edges[i]);
        }
        const double area = glm::length(areaVectorOfLoop(points_, vertices));
        const bool isSheet = 2 * area > areas[group] && areas[group] == mesh_.shells[group].area;
        const std::uint32_t number = rims_.empty() ? 0 : rims_.back().loop + 1;
        for (const std::uint32_t i : loop) {
          if (skipsSheets && (isSheet || area == 0)) {
            sewn_.openEdges.push_back(own[i]);
            continue;
          }
          const Vec3 normal =
              unitOrZero(areaVector(triangleAt(points_, mesh_.turned(own[i].triangle))));
          rims_.push_back({edges[i], normal, number, 2 * area / length,
                           mesh_.shells[own[i].shell].isTwoSided()});
          sources_.push_back(own[i]);
        }
      });
    }
  }

  void join(const std::vector<Seam>& seams) {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> pairs;
    pairs.reserve(seams.size());
    for (const Seam& seam : seams) {
      groups_.join(sources_[seam.forward].shell, sources_[seam.backward].shell);
      pairs.emplace_back(std::minmax(rims_[seam.forward].loop, rims_[seam.backward].loop));
    }
    std::ranges::sort(pairs);
    sewn_.seamCount +=
        static_cast<std::size_t>(std::unique(pairs.begin(), pairs.end()) - pairs.begin());
  }

  /// Leads each rim edge along its seams. Caps fill in between the old way and the new, and what is
  /// not a seam stays open.
  void reroute(const std::vector<Seam>& seams) {
    Buckets<OpenEdge> ofRim(rims_.size(), [&](const auto& add) {
      for (const Seam& seam : seams) {
        add(seam.forward, OpenEdge{seam.start, seam.end});
        add(seam.backward, OpenEdge{seam.end, seam.start});
      }
    });
    std::vector<std::uint32_t> way;
    std::vector<Corners> caps;
    for (std::uint32_t rim = 0; rim < rims_.size(); ++rim) {
      const Edge& source = sources_[rim];
      const Vec3 run = toVec3(points_[source.edge.to]) - toVec3(points_[source.edge.from]);
      std::ranges::sort(ofRim[rim], {}, [&](const OpenEdge& seam) {
        const Vec3 sum = toVec3(points_[seam.from]) + toVec3(points_[seam.to]);
        return std::tuple(glm::dot(sum, run), seam.from, seam.to);
      });
      way.assign(1, source.edge.from);
      const auto reach = [&](std::uint32_t vertex) {
        if (vertex == way.back()) return;
        sewn_.openEdges.push_back({{way.back(), vertex}, source.shell, source.triangle});
        way.push_back(vertex);
      };
      for (const OpenEdge& seam : ofRim[rim]) {
        reach(seam.from);
        if (seam.to != seam.from) way.push_back(seam.to);
      }
      reach(source.edge.to);
      std::ranges::reverse(way);
      caps.clear();
      spanLoop(points_, way, caps);
      for (const Corners& cap : caps) sewn_.caps.push_back({cap, source.shell});
    }
  }

  const std::vector<Point>& points_;
  const ShelledMesh& mesh_;
  SignedSets groups_;
  std::vector<RimEdge> rims_;
  std::vector<Edge> sources_;  // For each of rims_.
  SewnMesh sewn_;
};

}  // namespace

SewnMesh sewCracks(const std::vector<Point>& points, const ShelledMesh& mesh) {
  return Sewer(points, mesh).run();
}

}  // namespace voxpipe
