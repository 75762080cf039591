#include "voxpipe/mesh_io/read_mesh.hpp"

#include <fmt/core.h>

#include "voxpipe/core/signature.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"

namespace voxpipe {
namespace {

struct Reader {
  bool (*recognises)(std::string_view start);
  Mesh (*read)(ByteSource& source, Assets& assets);
};

/// Those with the surest signs come first.
constexpr std::array kReaders{
    Reader{looksLikeGltf, readGltf},   Reader{looksLikePly, readPly},
    Reader{looksLikeScene, readScene}, Reader{looksLikeOff, readOff},
    Reader{looksLikeStl, readStl},     Reader{looksLikeObj, readObj},
};

const Reader& findReader(ByteSource& source) {
  const std::string start = decodeText(std::string(source.peek(4096)));
  if (start.empty()) throw Error(source.name() + ": it is empty");
  for (const Reader& reader : kReaders) {
    if (reader.recognises(start)) return reader;
  }
  const std::string_view kind = describeSignature(start);
  throw Error(fmt::format("{}: it is {}, not a mesh in OBJ, STL, PLY or glTF", source.name(),
                          kind.empty() ? "binary data" : kind));
}

}  // namespace

Mesh readMesh(const std::filesystem::path& path, const MeshReadOptions& options) {
  const auto source = ByteSource::open(path);
  return readMesh(*source, source->size() ? path.parent_path() : "", options);
}

Mesh readMesh(ByteSource& source, const std::filesystem::path& folder,
              const MeshReadOptions& options) {
  return readMesh(source, folder, options, {});
}

Mesh readMesh(ByteSource& source, const std::filesystem::path& folder,
              const MeshReadOptions& options, const AssetHooks& hooks) {
  Assets assets(folder, options, hooks);
  Mesh mesh = (hasLengthOfBinaryStl(source) ? readStl : findReader(source).read)(source, assets);
  if (mesh.triangles.empty()) {
    throw Error(mesh.positions.empty()
                    ? source.name() + ": no faces and no vertices; is it OBJ, STL, PLY or glTF?"
                    : fmt::format("{}: {} vertices but no faces; points and lines have no surface",
                                  source.name(), mesh.positions.size()));
  }
  assets.loadTextures(mesh);
  return mesh;
}

}  // namespace voxpipe
