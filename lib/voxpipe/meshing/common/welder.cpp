#include "voxpipe/meshing/common/welder.hpp"

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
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

std::uint32_t Welder::indexOf(const VertexKey& key, std::uint32_t own) {
  if (key.isNumbered()) {
    const auto number = static_cast<std::uint32_t>(key.place.x);
    return numbered_[number] = std::min(numbered_[number], own);
  }
  const std::uint32_t number = region_.table.add(key);
  if (number < region_.indices.size()) return region_.indices[number];
  std::uint32_t index = current_.find(key);
  if (index == kNoVertex) index = std::min(previous_.find(key), own);
  return region_.indices.emplace_back(index);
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
      const auto own = static_cast<std::uint32_t>(firsts[i] + number - repeats[i].size());
      if (const std::uint32_t index = indexOf(key, own); index != own) {
        repeats[i].push_back({number, index});
      }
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

void Welder::endRegion(Coord key, std::span<const Quad> toCome) {
  // In cells: more than a vertex's place lies from the brick that makes it.
  constexpr int kMargin = 4;
  const Box deep =
      Box::cube((key << kRegionShift) + Coord::all(kMargin), (1 << kRegionShift) - 2 * kMargin);
  for (std::size_t i = 0; i < region_.indices.size(); ++i) {
    const VertexKey& vertex = region_.table.keys()[i];
    if (!deep.contains(vertex.place)) current_.add(vertex, region_.indices[i]);
  }
  for (const Quad& quad : toCome) {
    for (const Coord point : quad.cornerPoints()) {
      const VertexKey corner{point, 0, quad.look};
      if (const std::uint32_t index = region_.find(corner); index != kNoVertex) {
        current_.add(corner, index);
      }
    }
  }
  region_.clear();
}

void Welder::startSlab() {
  std::swap(previous_, current_);
  current_.clear();
}

}  // namespace voxpipe
