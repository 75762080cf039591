#include "voxpipe/core/file_formats.hpp"

#include <algorithm>
#include <functional>
#include <unordered_map>

#include "voxpipe/core/text.hpp"

namespace voxpipe {
namespace {

using namespace std::string_view_literals;
using enum FileFormat::Trait;

constexpr std::string_view kByAssimp = "convert it with 'assimp export FILE model.glb'";
constexpr std::string_view kByBlender = "import it into Blender and export it as glTF";
constexpr std::string_view kByCad = "open it in FreeCAD and export it as STL or glTF";
constexpr std::string_view kByCloudCompare = "open it in CloudCompare and save it as PLY";
constexpr std::string_view kByItsMaker =
    "export it as glTF, FBX or OBJ from the program that made it";
constexpr std::string_view kFromBlender = "open it in Blender and export it as glTF";
constexpr std::string_view kByMeshLab = "open it in MeshLab and export it as OBJ or PLY";
constexpr std::string_view kByMagick = "convert it with ImageMagick: 'convert FILE image.png'";
constexpr std::string_view kByKtx = "convert it with KTX-Software: 'ktx extract FILE image.png'";
constexpr std::string_view kByTextureTool = "convert it to PNG with PVRTexTool or Compressonator";
constexpr std::string_view kUnpack = "unpack it, and give the model that is inside";
constexpr std::string_view kByUnzstd = "unpack it with unzstd, or export it from Blender as glTF";

constexpr unsigned kKnownModel = kUnreadModel | kReserved;
constexpr unsigned kMeshIn = kMeshInput | kReserved;
constexpr unsigned kMeshInOut = kMeshIn | kMeshOutput;
constexpr unsigned kTreeInOut = kTreeInput | kTreeOutput | kReserved;
constexpr unsigned kScenes = kMeshInOut | kHullOutput | kVertexAttributes | kTextures;

using Signatures = std::array<Signature, 2>;

constexpr Signatures at(std::size_t offset, std::string_view bytes, std::string_view witness = {}) {
  return {Signature{offset, bytes, witness}, Signature{}};
}

constexpr Signatures either(Signature first, Signature second) { return {first, second}; }

// clang-format off
constexpr auto kFileFormats = std::to_array<FileFormat>({
    // Images.
    {"png", kPictureOutput | kReserved, "a PNG image", at(0, "\x89PNG")},
    {"jpg jpeg", kReserved, "a JPEG image", at(0, "\xff\xd8\xff")},
    {"gif", kReserved, "a GIF image", at(0, "GIF8"), kByMagick},
    {"webp", kReserved, "a WebP image", at(8, "WEBPVP8")},
    {"dds", kReserved, "a DDS image", at(0, "DDS |"), kByMagick},
    {"ktx2", kReserved, "a KTX2 image", at(1, "KTX 20"), kByKtx},
    {"ktx", kReserved, "a KTX image", at(1, "KTX "), kByTextureTool},
    {"tif tiff", kReserved, "a TIFF image", either({0, "II*\0"sv}, {0, "MM\0*"sv}), kByMagick},
    {"psd", 0, "a Photoshop image", at(0, "8BPS\0"sv), "flatten it and save it as PNG"},
    {"exr", kReserved, "an OpenEXR image", at(0, "v/1\x01"), kByMagick},
    {"avif", kReserved, "an AVIF image", at(4, "ftypavif"), kByMagick},
    {"bmp ppm svg tga", kReserved},

    // Archives.
    {"usdz", kKnownModel, "a USDZ scene",
     either({0, "PK\x03\x04", "PXR-USDC"}, {0, "PK\x03\x04", "#usda 1"}), kByBlender},
    {"zip", kReserved, "a ZIP archive", at(0, "PK\x03\x04"), kUnpack},
    {"gz", kReserved, "a gzip archive", at(0, "\x1f\x8b"), "unpack it with gunzip"},
    {"zst", kReserved, "zstd data, such as a compressed Blender scene", at(0, "\x28\xb5\x2f\xfd"),
     kByUnzstd},
    {"7z", 0, "a 7-Zip archive", at(0, "7z\xbc\xaf"), kUnpack},
    {"rar", 0, "a RAR archive", at(0, "Rar!\x1a"), kUnpack},
    {"xz", kReserved, "an xz archive", at(0, "\xfd\x37zXZ"), kUnpack},
    {"tar", 0, "a tar archive", either({257, "ustar\0"sv}, {257, "ustar  \0"sv}), kUnpack},

    // Models that are not read.
    {"blend", kKnownModel, "a Blender scene", at(0, "BLENDER"), kFromBlender},
    {"usd usda usdc", kKnownModel, "a USD scene", either({0, "#usda 1"}, {0, "PXR-USDC"}), kByBlender},
    {"abc", kKnownModel, "an Alembic scene", at(0, "Ogawa"), kByBlender},
    {"ifc", 0, "an IFC building model", at(0, "ISO-10303-21", "'IFC"), kByAssimp},
    {"step stp", kKnownModel, "a STEP model", at(0, "ISO-10303-21"), kByCad},
    {"iges igs", kUnreadModel, "an IGES model", either({72, "S      1"}, {72, "S0000001"}), kByCad},
    {"wrl", kKnownModel, "a VRML scene", at(0, "#VRML V"), kByMeshLab},
    {"x3dv x3db", 0, "an X3D scene", either({0, "#X3D V"}, {0, "\xe0\0\0\x01"sv, "x3d"}), kByItsMaker},
    {"x3d", kKnownModel, "an X3D scene", at(0, "<", "<X3D"), kByAssimp},
    {"amf", kKnownModel, "an AMF model", at(0, "<", "<amf"), kByAssimp},
    {"pcd", kUnreadModel, "a PCD point cloud", either({0, "# .PCD v"}, {0, "VERSION ", "\nFIELDS "}),
     kByCloudCompare},
    {"las", 0, "a LAS point cloud", at(0, "LASF"), kByCloudCompare},
    {"e57", 0, "an E57 point cloud", at(0, "ASTM-E57"), kByCloudCompare},
    {"lwo", kUnreadModel, "a LightWave object", at(0, "FORM", "LWO"), kByAssimp},
    {"lxo", 0, "a Modo object", at(0, "FORM", "LXOB"), kByAssimp},
    {"md2", kUnreadModel, "a Quake MD2 model", at(0, "IDP2"), kByAssimp},
    {"md3", kUnreadModel, "a Quake MD3 model", at(0, "IDP3"), kByAssimp},
    {"mdl", 0, "a Quake MDL model", at(0, "IDPO"), kByAssimp},
    {"", 0, "a Half-Life MDL model", at(0, "IDST"), kByAssimp},
    {"md5mesh", 0, "a Doom MD5 model", at(0, "MD5Version"), kByAssimp},
    {"iqm", 0, "an IQM model", at(0, "INTERQUAKEMODEL"), kByAssimp},
    {"ms3d", 0, "a MilkShape model", at(0, "MS3D000000"), kByAssimp},
    {"b3d", 0, "a Blitz3D model", at(0, "BB3D"), kByAssimp},
    {"ac", 0, "an AC3D model", at(0, "AC3Db"), kByAssimp},
    {"pmx", 0, "a MikuMikuDance model", at(0, "PMX "), kByAssimp},
    {"x", 0, "a DirectX model", at(0, "xof 03"), kByAssimp},
    {"ase", 0, "an ASE scene", at(0, "*3DSMAX_ASCIIEXPORT"), kByAssimp},
    {"dxf", 0, "a DXF drawing", at(0, "AutoCAD Binary DXF"), kByCad},
    {"3dm", 0, "a Rhino model", at(0, "3D Geometry File Format"), kByItsMaker},
    {"ma mb", kUnreadModel, "a Maya scene", either({0, "//Maya ASCII"}, {8, "Maya", "FOR4"}),
     kByItsMaker},
    {"c4d", kUnreadModel, "a Cinema 4D scene", at(1, "C4DC4D"), kByItsMaker},
    {"max", kUnreadModel, "a compound document, such as a 3ds Max scene", at(0, "\xd0\xcf\x11\xe0"),
     kByItsMaker},
    {"skp vrm", kUnreadModel},
    {"kv6 kvx qbt qef schematic vxl", kKnownModel},
    {"nbt npz nvdb vl32 xraw", kReserved},

    // Meshes and point clouds. Those without a signature are known by their readers' own tests.
    {"obj", kScenes | kText, "", {}, "", "OBJ", {1, 0}},
    {"stl", kMeshInOut | kForSlicers, "", {}, "", "STL", {2, 0}},
    {"ply", kMeshInOut | kVertexAttributes, "a PLY mesh", at(0, "ply\n"), "", "PLY", {3, 0}},
    {"gltf", kMeshIn | kReadUpright, "", {}, "", "glTF", {4, 0}},
    {"glb", kScenes | kMaterialProperties | kReadUpright, "a glTF scene", at(0, "glTF"), "", "GLB", {5, 0}},
    {"fbx", kMeshIn | kReadUpright, "an FBX scene", either({0, "Kaydara FBX"}, {0, "; FBX"}), "", "FBX", {11, 2}},
    {"dae", kMeshIn | kReadUpright, "a COLLADA scene", at(0, "<", "<COLLADA"), "", "DAE", {12, 2}},
    {"3ds", kMeshIn | kReadUpright, "a 3DS scene", {}, "", "3DS", {14, 2}},
    {"3mf", kMeshIn | kForSlicers | kTurnedByReader, "", {}, "", "3MF", {13, 2}},
    {"off", kMeshIn, "", {}, "", "OFF", {15, 2}},
    {"xyz", kMeshIn, "", {}, "", "XYZ", {16, 2}},
    {"pts", kMeshInput, "", {}, "", "", {17, 2}},

    // Voxels.
    {"svt", kTreeInOut | kAllChannels, "an .svt voxel tree", at(0, "\x89SVT"), "", "", {6, 1}},
    {"vox", kTreeInOut | kPalette | kNamedParts | kMaterialProperties, "a MagicaVoxel file",
     at(0, "VOX "), "", "", {7, 1}},
    {"gox", kTreeInOut, "a Goxel file", at(0, "GOX "), "", "", {8, 1}},
    {"binvox", kTreeInOut, "a binvox file", at(0, "#binvox"), "", "", {10, 1}},
    {"qb", kTreeInOut | kNamedParts, "", {}, "", "", {9, 1}},
    {"txt", kTreeInOut | kTextOutput | kText},
    {"npy", kTreeInOut | kDistanceOutput, "a NumPy array", at(0, "\x93NUMPY"), "", "", {21, 2}},
    {"slices", kTreeOutput | kReserved | kSeveralFiles},
    {"atlas", kTreeOutput | kReserved | kSeveralFiles | kOnlyByName},
    {"schem", kTreeInOut | kBlocks, "", {}, "", "", {19, 2}},
    {"litematic", kTreeInOut | kBlocks, "", {}, "", "", {20, 2}},
    {"vdb", kTreeInOut | kDistanceOutput, "an OpenVDB file", at(0, " BDV\0"sv), "", "", {18, 2}},

    // Documents.
    {"json", kTextOutput | kReserved | kText},
    {"csv", kReserved},
    {"xml", 0, "an XML document", at(0, "<?xml")},
    {"html", 0, "a web page", at(0, "<!DOCTYPE")},
    {"pdf", kReserved, "a PDF document", at(0, "%PDF-")},
    {"", 0, "a Git LFS pointer (run git lfs pull)", at(0, "version https://git-lfs")},
});
// clang-format on

template <class WordOf>
std::vector<std::string> wordsOfFormats(unsigned traits, WordOf wordOf) {
  std::vector<std::string> words;
  for (const FileFormat& format : kFileFormats) {
    const std::string_view word = std::invoke(wordOf, format);
    if (format.has(traits) && !word.empty()) words.emplace_back(word);
  }
  return words;
}

}  // namespace

bool FileFormat::matches(std::string_view start) const {
  return std::ranges::any_of(signatures, [&](const Signature& signature) {
    return !signature.bytes.empty() && start.size() >= signature.offset &&
           start.substr(signature.offset).starts_with(signature.bytes) &&
           start.find(signature.witness) != std::string_view::npos;
  });
}

std::span<const FileFormat> fileFormats() { return kFileFormats; }

const FileFormat& fileFormat(std::string_view extension) {
  static constexpr FileFormat kUnknown{""};
  // Never destroyed, since the destructor of a host's static object may save a file.
  static const auto* const byExtension = [] {
    auto* index = new std::unordered_map<std::string_view, const FileFormat*>();
    for (const FileFormat& format : kFileFormats) {
      for (std::string_view rest = format.extensions; !rest.empty();) {
        index->emplace(takeWord(rest), &format);
      }
    }
    return index;
  }();
  const auto found = byExtension->find(extension);
  return found != byExtension->end() ? *found->second : kUnknown;
}

std::vector<std::string> formatNames(unsigned traits) {
  return wordsOfFormats(traits, &FileFormat::name);
}

std::vector<std::string> formatTitles(unsigned traits) {
  return wordsOfFormats(traits, &FileFormat::title);
}

std::string alternatives(const std::vector<std::string>& words, std::string_view prefix) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) text += i + 1 < words.size() ? ", " : " or ";
    text.append(prefix).append(words[i]);
  }
  return text;
}

}  // namespace voxpipe
