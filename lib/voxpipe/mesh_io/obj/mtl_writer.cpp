#include "voxpipe/mesh_io/obj/mtl_writer.hpp"

#include <set>

#include "voxpipe/core/format.hpp"
#include "voxpipe/mesh_io/common/mesh_writers.hpp"

namespace voxpipe {

std::string objName(std::string_view original) {
  std::string stem;
  for (const unsigned char c : original) {
    const bool isUnsafe =
        c <= ' ' || c == 0x7f ||
        std::string_view("#\\\"%").find(static_cast<char>(c)) != std::string::npos ||
        (c == '-' && stem.empty());
    stem += isUnsafe ? fmt::format("%{:02X}", c) : std::string(1, static_cast<char>(c));
  }
  return stem;
}

std::vector<std::string> objMaterialsOf(const MeshLayout& layout) {
  std::vector<std::string> names;
  std::set<std::string> taken;
  for (std::size_t atlas = 0; atlas < std::max<std::size_t>(layout.atlases.size(), 1); ++atlas) {
    if (!layout.namesMaterials && !layout.atlases.empty()) {
      names.push_back(fmt::format("atlas{}", atlas));
    }
    for (std::size_t i = 0; i < layout.materials.size() && layout.namesMaterials; ++i) {
      std::string name =
          layout.materials[i].name.empty() ? "unnamed" : objName(layout.materials[i].name);
      while (!taken.insert(name).second) name += '_';
      names.push_back(name);
    }
  }
  return names;
}

std::string writeMtl(const MeshLayout& layout, const MeshOutput& output) {
  const std::string stem = objName(output.path.stem().native());
  const std::vector<std::string> pngs = encodeAtlases(layout);
  // Not plain stem.png, which may well be the texture that the model was made from.
  const auto pictureName = [&](std::size_t i) {
    return i < layout.atlases.size() ? fmt::format("{}.atlas{}.png", stem, i)
                                     : stem + ".normals.png";
  };
  const std::vector<std::string> names = objMaterialsOf(layout);
  const std::size_t inAtlas = layout.namesMaterials ? layout.materials.size() : 1;
  std::string library;
  for (std::size_t i = 0; i < names.size(); ++i) {
    library += fmt::format("newmtl {}\nKd 1 1 1\nKs 0 0 0\nillum 1\n", names[i]);
    const MaterialProperties own =
        layout.namesMaterials ? layout.materials[i % inAtlas].properties : MaterialProperties{};
    if (own != MaterialProperties{}) {
      library += fmt::format("d {}\nKe {} {} {}\nPm {}\nPr {}\n", own.opacity, own.emission[0],
                             own.emission[1], own.emission[2], own.metal, own.roughness);
    }
    if (!pngs.empty()) library += fmt::format("map_Kd {}\n", pictureName(i / inAtlas));
    // Blender knows a normal map by the first keyword, and most others by the second.
    if (layout.normalMap.width > 0) {
      library += fmt::format("map_Bump {0}\nnorm {0}\n", pictureName(pngs.size() - 1));
    }
  }
  output.files.add(output.path.parent_path() / (stem + ".mtl"), library);
  for (std::size_t i = 0; i < pngs.size(); ++i) {
    output.files.add(output.path.parent_path() / pictureName(i), pngs[i]);
  }
  return stem + ".mtl";
}

}  // namespace voxpipe
