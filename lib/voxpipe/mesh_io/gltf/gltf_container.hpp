#pragma once

#include <string>
#include <vector>

#include "voxpipe/mesh_io/common/assets.hpp"
#include "voxpipe/mesh_io/gltf/packed_streams.hpp"

namespace voxpipe::gltf {

/// Where a buffer or an image is: at `uri` or, if that is empty, inside the file.
struct Resource {
  std::string uri;
  int bufferView = -1;  // For an image.
};

/// A buffer view whose bytes are packed in a buffer.
struct MeshoptView {
  int view;
  int buffer;
  std::size_t offset;
  MeshoptHead head;
};

/// A buffer view with a primitive packed in it. Its accessors are its own, and each has an empty
/// buffer view of its own for the bytes.
struct DracoView {
  int view;
  int indices;
  std::vector<std::pair<int, std::uint32_t>> attributes;  // An accessor, and its id in the view.
};

/// A .gltf or .glb file taken apart. tinygltf gets only the scene, since it would open any path,
/// load every image, recurse without limit and trust the lengths in a GLB.
struct Container {
  std::string sceneJson;
  std::string binaryChunk;
  std::vector<Resource> buffers;
  std::vector<Resource> images;
  std::vector<MeshoptView> meshoptViews;
  std::vector<DracoView> dracoViews;
};

/// Also checks the version and the required extensions.
Container openContainer(std::string bytes, const std::string& name, Assets& assets);

inline bool isDataUri(std::string_view uri) { return uri.starts_with("data:"); }
std::string decodeDataUri(std::string_view uri);
/// The path that a URI stands for, with its percent escapes undone.
std::string pathOfUri(std::string_view uri);

}  // namespace voxpipe::gltf
