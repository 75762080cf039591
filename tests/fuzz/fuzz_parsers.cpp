// The entry point for libFuzzer; VOXPIPE_PARSER names the parser. Any input may give an Error, but
// what is accepted must be valid.

#include <cstdlib>

#include <lodepng.h>
#include <unistd.h>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"
#include "voxpipe/tree/summary.hpp"
#include "voxpipe/voxel_io/svt/svt_frames.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"
#include "voxpipe/voxelize/voxelize.hpp"

namespace {

using namespace voxpipe;

/// Keeps the decoders quick; the limit itself has a test.
constexpr std::size_t kMostPixels = 1 << 16;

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
  const AssetHooks hooks;
  Assets assets(folder(), options, hooks);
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

/// How an .svt input ends when it asks for new checksums: the last one is zero.
constexpr std::string_view kUnsealed("\0\0\0\0\0\0\0\0", 8);

/// The frames of an .svt file with their checksums made right, or no mutation would get past them.
std::string resealed(std::string_view bytes) {
  BinaryReader file(bytes, "input");
  file.take(svt::kMagic.size());
  MemorySink sink;
  svt::FrameWriter frames(sink, file.read<std::uint32_t>());
  while (file.remaining() > 0) {
    const auto head = file.read<svt::FrameHead>();
    frames.write({head, std::string(file.take(head.storedSize))});
    file.take(sizeof(std::uint64_t));
  }
  return sink.bytes();
}

/// The same for the chunks of each PNG that is, or is inside, the input.
std::string withPngChecksums(std::string bytes) {
  for (std::size_t at = 0; (at = bytes.find("\x89PNG", at)) != std::string::npos;) {
    for (at += 8; at + 12 <= bytes.size();) {
      const std::size_t length = __builtin_bswap32(fromBytes<std::uint32_t>({&bytes[at], 4}));
      if (at + 12 + length > bytes.size()) break;
      const auto* chunk = reinterpret_cast<const unsigned char*>(&bytes[at + 4]);
      bytes.replace(at + 8 + length, 4,
                    bytesOf(__builtin_bswap32(lodepng_crc32(chunk, 4 + length))));
      at += 12 + length;
    }
  }
  return bytes;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const chosen = std::getenv("VOXPIPE_PARSER");
  const std::string parser = chosen != nullptr ? chosen : "svt";
  const std::string bytes = withPngChecksums({reinterpret_cast<const char*>(data), size});
  setThreadCount(1);

  const bool readsMesh = parser == "obj" || parser == "stl" || parser == "ply" || parser == "gltf";
  std::optional<Mesh> mesh = readsMesh ? tryMesh(parser, bytes) : std::nullopt;
  if (mesh) validate(*mesh);
  try {
    // Voxelizing takes far longer than parsing, so only some inputs go on to it.
    if (mesh && mesh->triangles.size() < 500 && size % 16 == 0) {
      VoxelizeOptions options;
      options.resolution = 5;
      options.channels = {Channel::kColor, Channel::kNormal, Channel::kUv, Channel::kVertex,
                          Channel::kMaterial};
      summarize(voxelize(std::move(*mesh), options));
    } else if (parser == "palette") {
      readPalette(*ByteSource::fromMemory(bytes));
    } else if (parser == "image") {
      decodeImage(bytes, "image", kMostPixels);
    } else if (parser == "svt" && bytes.ends_with(kUnsealed)) {
      summarize(readTree(ByteSource::fromMemory(resealed(bytes)), {parser}));
    } else if (!readsMesh) {
      summarize(readTree(ByteSource::fromMemory(bytes), {parser}));
    }
  } catch (const Error&) {
    return 0;
  }
  return 0;
}
