#include "voxpipe/mesh_io/read_mesh.hpp"

#include "voxpipe/core/file_formats.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/signature.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"

namespace voxpipe {
namespace {

std::string readableTitles() {
  std::vector<std::string> titles = formatTitles(FileFormat::kMeshInput);
  // To someone whose file is not a mesh at all, GLB is one more kind of glTF.
  std::erase(titles, "GLB");
  return alternatives(titles);
}

struct Reader {
  /// Empty for the reader of scenes, which has several.
  std::string_view format;
  bool (*recognises)(std::string_view start);
  Mesh (*read)(ByteSource& source, Assets& assets);
};

/// Those with the surest signs come first.
constexpr std::array kReaders{
    Reader{"gltf", looksLikeGltf, readGltf}, Reader{"ply", looksLikePly, readPly},
    Reader{"", looksLikeScene, readScene},   Reader{"off", looksLikeOff, readOff},
    Reader{"stl", looksLikeStl, readStl},    Reader{"xyz", looksLikeXyz, readXyz},
    Reader{"obj", looksLikeObj, readObj},
};

const Reader& findReader(ByteSource& source) {
  const std::string start = decodeText(std::string(source.peek(4096)));
  if (start.empty()) throw Error(source.name() + ": it is empty");
  for (const Reader& reader : kReaders) {
    if (reader.recognises(start)) return reader;
  }
  const std::string_view kind = describeSignature(start);
  if (const std::string_view remedy = remedyForSignature(start);
      !remedy.empty() && !kind.ends_with("image")) {
    throw Error(ErrorKind::kUnsupported,
                fmt::format("{}: it is {}, which is not read; {}", source.name(), kind, remedy));
  }
  throw Error(ErrorKind::kUnsupported,
              fmt::format("{}: it is {}, not a mesh in {}", source.name(),
                          kind.empty() ? "binary data" : kind, readableTitles()));
}

Mesh toCloud(Mesh mesh) {
  Mesh cloud;
  // Those of a mesh with faces belong to its corners.
  if (mesh.normals.size() == mesh.positions.size() &&
      (mesh.triangles.empty() || mesh.triangleNormals == mesh.triangles)) {
    cloud.normals = std::move(mesh.normals);
  }
  cloud.positions = std::move(mesh.positions);
  cloud.colors = std::move(mesh.colors);
  return cloud;
}

}  // namespace

std::string_view meshFormatIn(ByteSource& source) {
  if (hasLengthOfBinaryStl(source)) return "stl";
  const std::string_view format = findReader(source).format;
  return format.empty() ? sceneFormatOf(decodeText(std::string(source.peek(4096)))) : format;
}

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
  if (mesh.positions.empty()) {
    throw Error(
        fmt::format("{}: no faces and no vertices; is it {}?", source.name(), readableTitles()));
  }
  if (options.points == Points::kAlways ||
      (options.points == Points::kIfCloud && mesh.triangles.empty() && assets.isCloud())) {
    return toCloud(std::move(mesh));
  }
  if (mesh.triangles.empty()) {
    throw Error(
        fmt::format("{}: {} vertices but no faces; points and lines have no surface{}",
                    source.name(), mesh.positions.size(),
                    options.points == Points::kNever ? "" : ", but --points takes the vertices"));
  }
  assets.loadTextures(mesh);
  return mesh;
}

}  // namespace voxpipe
