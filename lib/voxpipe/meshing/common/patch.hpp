#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "voxpipe/meshing/common/plan.hpp"
#include "voxpipe/meshing/common/quad.hpp"

namespace voxpipe {

/// What makes two vertices one.
struct VertexKey {
  Coord place;
  std::uint32_t variant = 0;  // Tells apart the vertices of one place.
  Look look;

  /// For a vertex that has a number of its own among few enough to index an array.
  static VertexKey numbered(std::uint32_t number) {
    return {{static_cast<std::int32_t>(number), 0, 0}, UINT32_MAX, {}};
  }
  bool isNumbered() const { return variant == UINT32_MAX; }

  friend bool operator==(const VertexKey&, const VertexKey&) = default;
};

/// Numbers the distinct keys in the order of their first use.
class VertexTable {
 public:
  /// Forgets all, and makes room for about this many.
  void reset(std::size_t expected);

  /// The key's number, which is size() - 1 if it is new.
  std::uint32_t add(const VertexKey& key) {
    if (2 * keys_.size() >= entries_.size()) grow();
    std::uint32_t& entry = entries_[entryOf(key)];
    if (entry == kNoVertex) {
      entry = static_cast<std::uint32_t>(keys_.size());
      keys_.push_back(key);
    }
    return entry;
  }

  /// kNoVertex if it is not there.
  std::uint32_t find(const VertexKey& key) const {
    return keys_.empty() ? kNoVertex : entries_[entryOf(key)];
  }

  std::size_t size() const { return keys_.size(); }
  const std::vector<VertexKey>& keys() const { return keys_; }

 private:
  std::size_t entryOf(const VertexKey& key) const {
    // Field by field: reading a key in other widths than it was just written in stalls the CPU.
    const auto [first, second] = key.look.bits();
    const std::uint64_t hash = static_cast<std::uint64_t>(key.place.x) * 0x9e3779b97f4a7c15 +
                               static_cast<std::uint64_t>(key.place.y) * 0xc2b2ae3d27d4eb4f +
                               static_cast<std::uint64_t>(key.place.z) * 0x165667b19e3779f9 +
                               (key.variant + first + std::rotl(second, 23)) * 0xd6e8feb86659fd93;
    std::size_t entry = hash >> shift_;
    while (entries_[entry] != kNoVertex && !(keys_[entries_[entry]] == key)) {
      entry = (entry + 1) & (entries_.size() - 1);
    }
    return entry;
  }
  void grow();

  std::vector<VertexKey> keys_;
  std::vector<std::uint32_t> entries_;
  int shift_ = 0;
};

/// A chunk whose faces use only its own vertices, numbered from 0.
struct Patch {
  MeshChunk chunk;
  /// The vertices that other patches may have too, by ascending number.
  std::vector<std::pair<std::uint32_t, VertexKey>> shared;

  /// `point` is in grid space.
  void addVertex(const Vec3& point, const Look& look, const MeshPlan& plan);
};

/// The patch of any quads, with all its vertices marked as shared.
Patch makePatch(std::span<const Quad> quads, const MeshPlan& plan);

/// Quicker, for quads of the brick at `key`. Only the vertices on the brick's sides are marked, and
/// those that are corners of the brick's other quads, `leftOut`.
Patch makeBrickPatch(Coord key, std::span<const Quad> quads, std::span<const Quad> leftOut,
                     const MeshPlan& plan);

}  // namespace voxpipe
