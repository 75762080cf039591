// The entry point for libFuzzer; VOXPIPE_PARSER names the parser. Any input may give an Error, but
// what is accepted must be valid.

#include <cstdlib>

#include <lodepng.h>
#include <unistd.h>

#include "libexec/3mf/build.hpp"
#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/geometry/image_heights.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"
#include "voxpipe/mesh_io/scenes/placing.hpp"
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

/// A helper's reply stands for the scene formats, whose parsers are not in this process.
Mesh readReply(ByteSource& source, Assets& /*assets*/) {
  return scenes::placeParts(scenes::parseScene(source.readAll()));
}

const std::map<std::string, decltype(&readObj)>& meshReaders() {
  static const std::map<std::string, decltype(&readObj)> readers{
      {"obj", readObj}, {"stl", readStl}, {"ply", readPly},    {"gltf", readGltf},
      {"off", readOff}, {"xyz", readXyz}, {"scene", readReply}};
  return readers;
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
  options.properties = true;
  const AssetHooks hooks;
  Assets assets(folder(), options, hooks);
  try {
    Mesh mesh = meshReaders().at(parser)(*ByteSource::fromMemory(std::move(bytes)), assets);
    assets.loadTextures(mesh);
    if (mesh.triangles.empty() && assets.isCloud()) summarize(voxelizePoints(mesh));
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

/// An archive of one stored entry, since no mutation inside one would get past its checksum.
std::string zippedModel(const std::string& model) {
  using Shorts = std::array<std::uint16_t, 5>;
  const std::string name = "3D/3dmodel.model";
  const auto size = static_cast<std::uint32_t>(model.size());
  std::string entry;
  appendBinary(entry, Shorts{20},
               lodepng_crc32(reinterpret_cast<const unsigned char*>(model.data()), size), size,
               size, static_cast<std::uint32_t>(name.size()));
  const std::string local = "PK\3\4" + entry + name + model;
  const std::string listed = "PK\1\2\x14\3" + entry + std::string(14, 0) + name;
  std::string end = "PK\5\6";
  appendBinary(end, std::array<std::uint16_t, 4>{0, 0, 1, 1},
               static_cast<std::uint32_t>(listed.size()), static_cast<std::uint32_t>(local.size()),
               std::uint16_t{0});
  return local + listed + end;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const chosen = std::getenv("VOXPIPE_PARSER");
  const std::string parser = chosen != nullptr ? chosen : "svt";
  std::string bytes = withPngChecksums({reinterpret_cast<const char*>(data), size});
  if (parser == "3mf" && bytes.starts_with('<')) bytes = zippedModel(bytes);
  setThreadCount(1);

  const bool readsMesh = meshReaders().contains(parser);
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
    } else if (parser == "blocks") {
      readBlockColors(*ByteSource::fromMemory(bytes));
    } else if (parser == "3mf") {
      threemf::Package package(bytes, 1 << 20);
      MemorySink reply;
      scenes::writeScene(threemf::build(package), reply);
      scenes::placeParts(scenes::parseScene(reply.bytes()));
    } else if (parser == "image" && size % 8 == 0 && size < 128) {
      decodeHeights(bytes, "image");
    } else if (parser == "image") {
      decodeImage(bytes, "image", kMostPixels);
    } else if (parser == "svt" && bytes.ends_with(kUnsealed)) {
      summarize(readTree(ByteSource::fromMemory(resealed(bytes)), {parser}));
    } else if (!readsMesh) {
      summarize(readTree(ByteSource::fromMemory(bytes), {parser, ignoreWarning, size % 2 == 0}));
    }
  } catch (const Error&) {
    return 0;
  }
  return 0;
}
