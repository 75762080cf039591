#include "voxpipe/meshing/common/plan.hpp"

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/tree/material_table.hpp"

namespace voxpipe {

namespace {

MeshOptions applicableOptions(MeshOptions options, const TreeInfo& info) {
  const auto refuse = [](const std::string& cause) {
    throw Error(ErrorKind::kInvalidOption, cause);
  };
  const bool isSharp = options.style == MeshStyle::kSharp;
  const bool isHybrid = options.style == MeshStyle::kHybrid;
  if (options.watertight &&
      (options.style == MeshStyle::kCubes || options.style == MeshStyle::kOctreeCubes)) {
    refuse("a mesh of cubes has inner faces, so it cannot be watertight");
  }
  if ((isSharp || isHybrid) && options.colors == MeshColors::kTexture) {
    refuse(std::string(isSharp ? "a sharp" : "a hybrid") +
           " mesh takes vertex colours, not a texture");
  }
  if (options.smoothing < 0 || options.smoothing > kMaxSmoothing) {
    refuse(fmt::format("smoothing is limited to {} rounds", kMaxSmoothing));
  }
  if (options.atlasSide < 4 || options.atlasSide > kMaxAtlasSide) {
    refuse(fmt::format("an atlas's side must be from 4 to {}", kMaxAtlasSide));
  }
  if (!isHybrid || info.channels.has(Channel::kVertex)) options.smoothing = 0;
  return options;
}

}  // namespace

MeshPlan::MeshPlan(const MeshOptions& chosen, const TreeInfo& info, double tolerance)
    : options(applicableOptions(chosen, info)), grid(info.grid), sharpTolerance(tolerance) {
  const bool hasColors = info.channels.has(Channel::kColor) || options.shade;
  hasAtlas = hasColors && options.colors == MeshColors::kTexture;
  if (hasColors && options.colors == MeshColors::kVertex) channels.add(Channel::kColor);
  if (options.materials && options.namesMaterials && info.channels.has(Channel::kMaterial)) {
    for (std::uint32_t i = 0; i < info.materials.size(); ++i) {
      materials.push_back({info.materials[i], info.detailsOf(i).properties});
      materialOf.push_back(i);
    }
  } else if (options.materials && info.channels.has(Channel::kMaterial) && hasProperties(info)) {
    std::map<MaterialProperties, std::uint32_t> places;
    for (std::size_t i = 0; i < info.materials.size(); ++i) {
      const MaterialProperties& properties = info.details[i].properties;
      const auto [place, isNew] = places.try_emplace(properties, materials.size());
      if (isNew) materials.push_back({info.materials[i], properties});
      materialOf.push_back(place->second);
    }
  }
  if (!options.attributes) return;
  if (info.channels.has(Channel::kNormal) || options.smoothing > 0) channels.add(Channel::kNormal);
  if (info.channels.has(Channel::kUv) && !hasAtlas) channels.add(Channel::kUv);
  if (options.corners == MeshOptions::Corners::kShared) return;
  hasCornerNormals = isSharp() && options.surfaceNormals && !channels.has(Channel::kNormal);
  mendsSeams =
      channels.has(Channel::kUv) &&
      (!isBlocks() || (options.watertight && options.corners == MeshOptions::Corners::kListed));
}

MeshLayout MeshPlan::layout() const {
  const bool isFine = isSharp() || (options.watertight && options.separateTouching);
  const bool lists = options.corners == MeshOptions::Corners::kListed;
  return {.finestDetail = grid.size * (isFine ? kSeparation : 1),
          .hasColors = channels.has(Channel::kColor),
          .hasNormals = channels.has(Channel::kNormal) || (hasCornerNormals && !lists),
          .hasUvs = channels.has(Channel::kUv),
          .atlases = {},
          .materials = materials,
          .namesMaterials = options.namesMaterials && hasMaterials(),
          .hasCornerNormals = hasCornerNormals && lists,
          .hasCornerUvs = mendsSeams && lists};
}

}  // namespace voxpipe
