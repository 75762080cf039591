#include <algorithm>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/helper.hpp"
#include "voxpipe/core/signature.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"
#include "voxpipe/mesh_io/scenes/placing.hpp"

namespace voxpipe {
namespace {

using scenes::Map;
using scenes::Surface;
using Use = Assets::Use;

constexpr Helper kScenesHelper{"scenes", "libassimp-dev"};
constexpr Helper k3mfHelper{"3mf", "libexpat1-dev"};

scenes::Scene askHelper(std::string bytes) {
  const std::string start = decodeText(bytes.substr(0, 4096));
  const std::string format(sceneFormatOf(start));
  const bool isArchive = format == "3mf";
  if (isArchive && bytes.rfind("_rels/.rels") == std::string::npos &&
      bytes.rfind(".model") == std::string::npos) {
    throw Error(ErrorKind::kUnsupported,
                fmt::format("it is a ZIP archive, but no 3MF; {}", remedyForSignature(start)));
  }
  if (format == "dae" || (format == "fbx" && !start.starts_with("Kaydara"))) {
    bytes = decodeText(std::move(bytes));
  }
  return scenes::parseScene(
      runHelper(isArchive ? k3mfHelper : kScenesHelper, {{format}, bytes, roomFor(bytes.size())}));
}

/// Turns surfaces into materials by the rules of MTL, and asks for their images.
class SceneDresser {
 public:
  SceneDresser(const scenes::Scene& scene, const std::string& name, Assets& assets)
      : scene_(scene), name_(name), assets_(assets) {}

  void dress(const Surface& surface, std::size_t index, Material& material) {
    material.name = toValidUtf8(surface.name);
    material.properties = surface.properties;
    const bool hasOpacityMap = !surface.opacityMap.name.empty();
    material.transparency = hasOpacityMap                     ? Transparency::kBlend
                            : surface.properties.opacity == 0 ? Transparency::kInvisible
                            : surface.mayBeCutOut             ? Transparency::kIfCutOut
                                                              : Transparency::kNone;
    const Map& alpha = hasOpacityMap ? surface.opacityMap : surface.colorMap;
    material.opacity = alpha.mapping;
    if (hasOpacityMap || (surface.mayBeCutOut && !assets_.wantsTextures())) {
      // Exporters name the colour map here whether it has alpha or not.
      const Use use = alpha.name == surface.colorMap.name ? Use::kOwnAlpha : Use::kOpacity;
      assets_.optionally(!assets_.wantsTextures(), [&] { request(alpha, index, use); });
    }
    if (assets_.wantsTextures()) paint(surface, index, material);
  }

 private:
  void paint(const Surface& surface, std::size_t index, Material& material) {
    material.color = surface.color;
    material.texture = surface.colorMap.mapping;
    request(surface.colorMap, index, surface.mayBeCutOut ? Use::kColor : Use::kOpaqueColor);
    material.emission = surface.emission;
    material.emissionMap = surface.emissionMap.mapping;
    if (surface.emissionMap.name.empty()) return;
    const bool isAllBlack = surface.colorMap.name.empty() && surface.color == Color{0, 0, 0};
    assets_.optionally(!isAllBlack, [&] { request(surface.emissionMap, index, Use::kEmission); });
    assets_.needEmissionMap(index);
  }

  void request(const Map& map, std::size_t material, Use use) {
    if (map.image) {
      const std::string name =
          fmt::format("{}: image {} ({})", name_, *map.image, excerpt(map.name));
      assets_.addTextureData(material, use, name, [&] { return scene_.images[*map.image]; });
    } else if (!map.name.empty()) {
      assets_.addTextureFile(material, use, map.name, assets_.folder(), name_);
    }
  }

  const scenes::Scene& scene_;
  const std::string& name_;
  Assets& assets_;
};

}  // namespace

std::string_view sceneFormatOf(std::string_view start) {
  const std::string_view kind = describeSignature(start);
  if (kind == "an FBX scene") return "fbx";
  if (kind == "a 3DS scene") return "3ds";
  if (kind == "a ZIP archive") return "3mf";
  const std::string_view text = trim(start);
  const auto has = [&](std::string_view word) { return text.find(word) != std::string_view::npos; };
  if (text.starts_with('<') && has("<COLLADA")) return "dae";
  const bool isTextFbx = text.starts_with("FBXHeaderExtension:") ||
                         (text.starts_with(';') && has("FBXHeaderExtension:"));
  return kind.empty() && isTextFbx ? "fbx" : "";
}

bool looksLikeScene(std::string_view start) { return !sceneFormatOf(start).empty(); }

Mesh readScene(ByteSource& source, Assets& assets) {
  std::string bytes = source.readAll();
  scenes::Scene scene;
  Mesh mesh;
  try {
    scene = askHelper(std::move(bytes));
    mesh = scenes::placeParts(scene);
  } catch (const Error& error) {
    throw error.within(source.name());
  }
  if (mesh.triangles.empty()) {
    throw Error(fmt::format("{}: {}", source.name(),
                            scene.warnings.empty()
                                ? std::string(kSceneHasNoFaces)
                                : "the scene has no faces: " + joined(scene.warnings, "; ")));
  }
  for (const std::string& warning : scene.warnings) assets.warn(source.name() + ": " + warning);
  SceneDresser dresser(scene, source.name(), assets);
  for (std::size_t i = 0; i < scene.surfaces.size(); ++i) {
    dresser.dress(scene.surfaces[i], i, mesh.materials[i]);
  }
  return mesh;
}

}  // namespace voxpipe
