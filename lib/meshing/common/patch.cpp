#include "voxpipe/meshing/common/patch.hpp"

#include <fmt/core.h>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/parallel.hpp"

namespace voxpipe {
namespace {

/// A patch's vertex that an earlier patch has too.
struct Repeat {
  std::uint32_t number;
  std::uint32_t index;
};

/// Drops the repeats, and numbers the rest from `first`.
void renumber(MeshChunk& chunk, std::span<const Repeat> repeats, std::uint32_t first) {
  std::vector<std::uint32_t> indices(chunk.positions.size());
  std::uint32_t kept = 0;
  for (std::uint32_t number = 0; number < indices.size(); ++number) {
    if (!repeats.empty() && repeats.front().number == number) {
      indices[number] = repeats.front().index;
      repeats = repeats.subspan(1);
      continue;
    }
    chunk.positions[kept] = chunk.positions[number];
    if (!chunk.colors.empty()) chunk.colors[kept] = chunk.colors[number];
    if (!chunk.normals.empty()) chunk.normals[kept] = chunk.normals[number];
    if (!chunk.uvs.empty()) chunk.uvs[kept] = chunk.uvs[number];
    indices[number] = first + kept++;
  }
  const auto shorten = [&](auto&... arrays) {
    (arrays.resize(std::min<std::size_t>(arrays.size(), kept)), ...);
  };
  shorten(chunk.positions, chunk.colors, chunk.normals, chunk.uvs);
  for (Face& face : chunk.faces) {
    for (int corner = 0; corner < cornerCount(face); ++corner) face[corner] = indices[face[corner]];
  }
}

}  // namespace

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
    const auto corners = quad.corners();
    for (int i = 0; i < 4; ++i) {
      face[i] = table.add({quad.pointAt(corners[i][0], corners[i][1]), 0, quad.look});
    }
  }
  for (const VertexKey& key : table.keys()) {
    patch.shared.emplace_back(patch.shared.size(), key);
    patch.addVertex(toVec3(key.place), key.look, plan);
  }
  return patch;
}

std::vector<MeshChunk> Welder::weld(std::vector<Patch> patches) {
  std::vector<std::vector<Repeat>> repeats(patches.size());
  std::vector<std::uint32_t> firsts(patches.size());
  for (std::size_t i = 0; i < patches.size(); ++i) {
    if (vertexCount_ + patches[i].chunk.positions.size() >= kNoVertex) {
      throw Error(fmt::format("the mesh is over the limit of {} vertices", kNoVertex - 1));
    }
    firsts[i] = static_cast<std::uint32_t>(vertexCount_);
    for (const auto& [number, key] : patches[i].shared) {
      const std::uint32_t entry = current_.table.add(key);
      if (entry == current_.indices.size()) {
        const std::uint32_t earlier = previous_.table.find(key);
        const auto own = static_cast<std::uint32_t>(firsts[i] + number - repeats[i].size());
        current_.indices.push_back(earlier == kNoVertex ? own : previous_.indices[earlier]);
        if (earlier == kNoVertex) continue;
      }
      repeats[i].push_back({number, current_.indices[entry]});
    }
    vertexCount_ += patches[i].chunk.positions.size() - repeats[i].size();
  }

  std::vector<MeshChunk> chunks(patches.size());
  parallelFor(patches.size(), [&](std::size_t i) {
    chunks[i] = std::move(patches[i].chunk);
    renumber(chunks[i], repeats[i], firsts[i]);
  });
  return chunks;
}

void Welder::startSlab() {
  std::swap(previous_, current_);
  current_.table.reset(previous_.table.size());
  current_.indices.clear();
}

}  // namespace voxpipe
