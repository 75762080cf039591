#pragma once

#include "voxpipe/meshing/common/patch.hpp"

namespace voxpipe {

/// Turns patches into the chunks of one mesh, keeping one of each shared vertex.
class Welder {
 public:
  /// `numberCount` is the end of the numbers that keys may have.
  explicit Welder(std::size_t numberCount = 0) : numbered_(numberCount, kNoVertex) {}

  std::vector<MeshChunk> weld(std::vector<Patch> patches);

  // These two bound its memory.
  /// Forgets the new vertices deep inside that region, but for the corners of quads yet to come.
  void endRegion(Coord key, std::span<const Quad> toCome);
  /// Forgets the vertices from before the last call.
  void startSlab();

 private:
  struct Generation {
    VertexTable table;
    std::vector<std::uint32_t> indices;  // In the mesh, by number in the table.

    std::uint32_t find(const VertexKey& key) const {
      const std::uint32_t number = table.find(key);
      return number == kNoVertex ? kNoVertex : indices[number];
    }
    void add(const VertexKey& key, std::uint32_t index) {
      if (table.add(key) == indices.size()) indices.push_back(index);
    }
    void clear() {
      table.reset(table.size());
      indices.clear();
    }
  };

  /// The vertex's index in the mesh, which is `own` if it is new.
  std::uint32_t indexOf(const VertexKey& key, std::uint32_t own);

  Generation region_;
  Generation current_;
  Generation previous_;
  std::vector<std::uint32_t> numbered_;
  std::uint64_t vertexCount_ = 0;
};

}  // namespace voxpipe
