#pragma once

#include <string>
#include <vector>

#include "voxpipe/mesh_io/write_mesh.hpp"

namespace voxpipe {

std::unique_ptr<MeshSink> makeObjWriter(const MeshOutput& output);
std::unique_ptr<MeshSink> makePlyWriter(const MeshOutput& output);
std::unique_ptr<MeshSink> makeStlWriter(const MeshOutput& output);
std::unique_ptr<MeshSink> makeGlbWriter(const MeshOutput& output);

/// For the formats of 32-bit floats: warns once if they cannot tell the cells apart.
class FloatCheck {
 public:
  void check(std::span<const MeshChunk> chunks, const MeshLayout& layout, const Warn& warn);

 private:
  bool hasWarned_ = false;
};

/// In parallel, with the normal map last.
std::vector<std::string> encodeAtlases(const MeshLayout& layout);

}  // namespace voxpipe
