#include "voxpipe/meshing/common/patch.hpp"

namespace voxpipe {

void VertexTable::reset(std::size_t expected) {
  keys_.clear();
  entries_.assign(std::bit_ceil(2 * expected + 16), kNoVertex);
  shift_ = 64 - std::countr_zero(entries_.size());
}

void VertexTable::grow() {
  std::vector<VertexKey> keys = std::move(keys_);
  reset(keys.size());
  keys_ = std::move(keys);
  for (std::uint32_t i = 0; i < keys_.size(); ++i) entries_[entryOf(keys_[i])] = i;
}

void Patch::addVertex(const Vec3& point, const Look& look, const MeshPlan& plan) {
  chunk.positions.push_back(plan.grid.toWorld(point));
  if (plan.channels.has(Channel::kColor)) chunk.colors.push_back(look.color);
  if (plan.channels.has(Channel::kNormal)) chunk.normals.emplace_back(look.value().normal());
  if (plan.channels.has(Channel::kUv)) chunk.uvs.emplace_back(look.value().uv());
}

Patch makePatch(std::span<const Quad> quads, const MeshPlan& plan) {
  thread_local VertexTable table;
  table.reset(2 * quads.size());
  Patch patch;
  patch.chunk.faces.reserve(quads.size());
  for (const Quad& quad : quads) {
    Face& face = patch.chunk.faces.emplace_back();
    const auto points = quad.cornerPoints();
    for (int i = 0; i < 4; ++i) face[i] = table.add({points[i], 0, quad.look});
  }
  for (const VertexKey& key : table.keys()) {
    patch.shared.emplace_back(patch.shared.size(), key);
    patch.addVertex(toVec3(key.place), key.look, plan);
  }
  return patch;
}

}  // namespace voxpipe
