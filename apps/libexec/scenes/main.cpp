// Reads the FBX, DAE or 3DS file on standard input with assimp, and replies with a scenes::Scene.

#include <new>

#include <assimp/config.h>
#include <assimp/IOSystem.hpp>
#include <assimp/Importer.hpp>

#include "libexec/scenes/convert.hpp"
#include "libexec/scenes/preflight.hpp"
#include "libexec/serve.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::scenes {
namespace {

class NoFiles final : public Assimp::IOSystem {
 public:
  bool Exists(const char* /*path*/) const override { return false; }
  char getOsSeparator() const override { return '/'; }
  Assimp::IOStream* Open(const char* /*path*/, const char* /*mode*/) override { return nullptr; }
  void Close(Assimp::IOStream* /*stream*/) override {}
};

void reply(const std::string& extension, std::string_view request, ByteSink& sink) {
  const Format format = extension == "fbx"   ? Format::kFbx
                        : extension == "dae" ? Format::kDae
                        : extension == "3ds" ? Format::k3ds
                                             : throw Error("give the format: fbx, dae or 3ds");
  setThreadCount(1);
  libexec::limitMemory(roomFor(request.size()));
  const std::string bytes = preflight(format, request);

  Assimp::Importer importer;
  importer.SetIOHandler(new NoFiles);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  for (const char* unwanted :
       {AI_CONFIG_IMPORT_FBX_READ_ANIMATIONS, AI_CONFIG_IMPORT_FBX_READ_CAMERAS,
        AI_CONFIG_IMPORT_FBX_READ_LIGHTS}) {
    importer.SetPropertyBool(unwanted, false);
  }
  const aiScene* scene =
      importer.ReadFileFromMemory(bytes.data(), bytes.size(), 0, extension.c_str());
  if (scene == nullptr || scene->mRootNode == nullptr) {
    const std::string cause = importer.GetErrorString();
    if (cause.find("bad_alloc") != std::string::npos) throw std::bad_alloc();
    throw Error(fmt::format("assimp cannot read it: {}",
                            replaced(cause, "$$$___magic___$$$." + extension, "the file")));
  }
  writeScene(convert(*scene, format), sink);
}

}  // namespace
}  // namespace voxpipe::scenes

int main(int argc, char** argv) {
  voxpipe::libexec::serve([&](std::string_view request, voxpipe::ByteSink& sink) {
    voxpipe::scenes::reply(argc > 1 ? argv[1] : "", request, sink);
  });
}
