// The entry point for libFuzzer; VOXPIPE_PARSER names the parser. Any input may give an Error, but
// what is accepted must be valid.

#include <cstdlib>

#include <unistd.h>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/mesh_io/mesh_readers.hpp"
#include "voxpipe/tree/summary.hpp"
#include "voxpipe/voxel_io/svt_info.hpp"
#include "voxpipe/voxel_io/svt_nodes.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"
#include "voxpipe/voxelize/voxelize.hpp"

namespace {

using namespace voxpipe;

/// A folder of this process's own, and the only one that assets may refer to.
const std::filesystem::path& folder() {
  static const std::filesystem::path path = [] {
    std::filesystem::path made = std::filesystem::absolute("assets") / std::to_string(getpid());
    std::filesystem::create_directories(made);
    return made;
  }();
  return path;
}

std::optional<Mesh> tryMesh(const std::string& parser, std::string bytes) {
  // What follows the first "newmtl" serves as the material file too.
  if (const std::size_t library = bytes.find("newmtl");
      parser == "obj" && library != std::string::npos) {
    OutputFiles files;
    files.add(folder() / "m.mtl", bytes.substr(library));
    files.commit();
  }
  MeshReadOptions options;
  options.assetRoot = folder();
  options.alpha = true;
  Assets assets(folder(), options);
  const auto read = parser == "obj"   ? readObj
                    : parser == "stl" ? readStl
                    : parser == "ply" ? readPly
                                      : readGltf;
  try {
    Mesh mesh = read(*ByteSource::fromMemory(std::move(bytes)), assets);
    assets.loadTextures(mesh);
    return mesh.triangles.empty() ? std::nullopt : std::optional(std::move(mesh));
  } catch (const Error&) {
    return std::nullopt;
  }
}

/// Checksums keep mutations out of the frames, so their payloads are also given directly.
void decodePayload(std::string_view bytes) {
  if (bytes.size() % 8 == 0) {
    svt::decodeInfo(BinaryReader(bytes, "info"));
    return;
  }
  const TreeInfo info{{}, {Channel::kColor, Channel::kUv, Channel::kMaterial}, {"", "a"}};
  // The table of sections is made to fit, with one slot of leaves so that the rest is reached.
  Mask oneLeaf;
  oneLeaf.set(0);
  std::array<std::uint32_t, svt::kSectionCount> sizes{};
  sizes.fill(static_cast<std::uint32_t>(bytes.size() / (svt::kSectionCount - 1)));
  sizes[0] = 2 * sizeof(Mask);
  std::string payload;
  appendBinary(payload, sizes, oneLeaf, Mask{});
  payload += bytes.substr(0, std::size_t{sizes[1]} * (svt::kSectionCount - 1));
  svt::NodeDecoder decoder(bytes.size() % 8 == 1 ? bytes : payload, info, "frame");
  decoder.readBrick();
  decoder.finish();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const chosen = std::getenv("VOXPIPE_PARSER");
  const std::string parser = chosen != nullptr ? chosen : "svt";
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  setThreadCount(1);

  const bool readsMesh = parser == "obj" || parser == "stl" || parser == "ply" || parser == "gltf";
  std::optional<Mesh> mesh = readsMesh ? tryMesh(parser, bytes) : std::nullopt;
  if (mesh) validate(*mesh);
  try {
    if (mesh && mesh->triangles.size() < 500) {
      VoxelizeOptions options;
      options.resolution = 5;
      options.channels = {Channel::kColor, Channel::kNormal, Channel::kUv, Channel::kVertex,
                          Channel::kMaterial};
      summarize(voxelize(std::move(*mesh), options));
    } else if (parser == "palette") {
      readPalette(*ByteSource::fromMemory(bytes));
    } else if (parser == "svt" && !bytes.starts_with("\x89SVT")) {
      decodePayload(bytes);
    } else if (!readsMesh) {
      summarize(readTree(ByteSource::fromMemory(bytes), {parser}));
    }
  } catch (const Error&) {
    return 0;
  }
  return 0;
}
