#pragma once

#include <cstdint>

// What the helpers for compressed glTF are sent: any number of streams, each a head and its bytes.
// They reply with the buffer views that these hold, in order, each after its 64-bit length.

namespace voxpipe::gltf {

/// One buffer view of EXT_meshopt_compression.
struct MeshoptHead {
  enum Mode : std::uint32_t { kAttributes, kTriangles, kIndices };
  enum Filter : std::uint32_t { kNone, kOctahedral, kQuaternion, kExponential };

  std::uint64_t length;
  std::uint64_t count;
  std::uint64_t stride;
  Mode mode;
  Filter filter;
};

/// A DracoAttribute for each attribute follows this, and then the bytes. The first view of the
/// reply has 32-bit indices, none for a cloud of points; then comes one for each attribute.
struct DracoHead {
  std::uint64_t length;
  std::uint64_t attributeCount;
};

struct DracoAttribute {
  std::uint32_t id;
  std::uint32_t componentType;  // As glTF numbers them.
  std::uint32_t width;
};

}  // namespace voxpipe::gltf
