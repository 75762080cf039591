#include "voxpipe/refit/common/mesh_index.hpp"

#include <algorithm>

#include "voxpipe/core/parallel.hpp"

namespace voxpipe::refit {
namespace {

std::vector<DiscTree::Part> asOnePart(const TriangleMesh& mesh, const Vec3& middle) {
  std::vector<DiscTree::Part> parts(1);
  for (const Vec3& position : mesh.positions) parts[0].vertices.emplace_back(position - middle);
  parts[0].triangles = mesh.triangles;
  return parts;
}

}  // namespace

MeshIndex::MeshIndex(const TriangleMesh& mesh)
    : mesh_(mesh), middle_(mesh.positions[0]), tree_(asOnePart(mesh, middle_)) {}

std::span<const MeshIndex::Nearest> MeshIndex::Finder::find(std::span<const Vec3> points) {
  std::array<glm::vec3, DiscTree::kPacketSize> near;
  std::array<DiscTree::Nearest, DiscTree::kPacketSize> nearest;
  nearest.fill(last_);
  for (std::size_t i = 0; i < points.size(); ++i) near[i] = points[i] - index_.middle_;
  index_.tree_.findAll(std::span(near).first(points.size()), 0, nearest);
  for (std::size_t i = 0; i < points.size(); ++i) {
    last_ = nearest[i];
    found_[i] = {index_.middle_ + Vec3(last_.place), index_.tree_.givenNumberOf(last_)};
  }
  return std::span(found_).first(points.size());
}

std::vector<MeshIndex::Nearest> MeshIndex::findAll(std::span<const Vec3> points) const {
  std::vector<Nearest> found(points.size());
  parallelForRanges(points.size(), 1024, [&](std::size_t begin, std::size_t end) {
    Finder finder(*this);
    for (std::size_t first = begin; first < end; first += DiscTree::kPacketSize) {
      const std::size_t count = std::min(DiscTree::kPacketSize, end - first);
      std::ranges::copy(finder.find(points.subspan(first, count)), &found[first]);
    }
  });
  return found;
}

}  // namespace voxpipe::refit
