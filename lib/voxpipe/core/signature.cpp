#include "voxpipe/core/signature.hpp"

#include <algorithm>
#include <array>

#include "voxpipe/core/binary.hpp"

namespace voxpipe {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kByAssimp = "convert it with 'assimp export FILE model.glb'";
constexpr std::string_view kByBlender = "import it into Blender and export it as glTF";
constexpr std::string_view kByCad = "open it in FreeCAD and export it as STL or glTF";
constexpr std::string_view kByCloudCompare = "open it in CloudCompare and save it as PLY";
constexpr std::string_view kByItsMaker =
    "export it as glTF, FBX or OBJ from the program that made it";
constexpr std::string_view kFromBlender = "open it in Blender and export it as glTF";
constexpr std::string_view kByMagick = "convert it with ImageMagick: 'convert FILE image.png'";
constexpr std::string_view kByKtx = "convert it with KTX-Software: 'ktx extract FILE image.png'";
constexpr std::string_view kUnpack = "unpack it, and give the model that is inside";
constexpr std::string_view kToNewFbx =
    "convert it to FBX 2013 with Autodesk's FBX Converter, or export it again";

struct Kind {
  std::string_view description;
  std::string_view remedy{};
};

struct Signature {
  std::size_t offset;
  std::string_view bytes;
  Kind kind;
  /// Must also be somewhere in the start.
  std::string_view witness{};
};

/// The first that fits counts.
constexpr std::array kSignatures{
    Signature{0, "\x89PNG", {"a PNG image"}},
    Signature{0, "\xff\xd8\xff", {"a JPEG image"}},
    Signature{0, "GIF8", {"a GIF image", kByMagick}},
    Signature{8, "WEBPVP8", {"a WebP image"}},
    Signature{0, "DDS |", {"a DDS image", kByMagick}},
    Signature{1, "KTX 20", {"a KTX2 image", kByKtx}},
    Signature{1, "KTX ", {"a KTX image", "convert it to PNG with PVRTexTool or Compressonator"}},
    Signature{0, "II*\0"sv, {"a TIFF image", kByMagick}},
    Signature{0, "MM\0*"sv, {"a TIFF image", kByMagick}},
    Signature{0, "8BPS\0"sv, {"a Photoshop image", "flatten it and save it as PNG"}},
    Signature{0, "v/1\x01", {"an OpenEXR image", kByMagick}},
    Signature{4, "ftypavif", {"an AVIF image", kByMagick}},

    Signature{0, "PK\x03\x04", {"a USDZ scene", kByBlender}, "PXR-USDC"},
    Signature{0, "PK\x03\x04", {"a USDZ scene", kByBlender}, "#usda 1"},
    Signature{0, "PK\x03\x04", {"a ZIP archive", kUnpack}},
    Signature{0, "\x1f\x8b", {"a gzip archive", "unpack it with gunzip"}},
    Signature{0,
              "\x28\xb5\x2f\xfd",
              {"zstd data, such as a compressed Blender scene",
               "unpack it with unzstd, or export it from Blender as glTF"}},
    Signature{0, "7z\xbc\xaf", {"a 7-Zip archive", kUnpack}},
    Signature{0, "Rar!\x1a", {"a RAR archive", kUnpack}},
    Signature{0, "\xfd\x37zXZ", {"an xz archive", kUnpack}},
    Signature{257, "ustar\0"sv, {"a tar archive", kUnpack}},
    Signature{257, "ustar  \0"sv, {"a tar archive", kUnpack}},

    Signature{0, "Kaydara FBX", {"an FBX scene"}},
    Signature{0, "; FBX", {"an FBX scene"}},
    Signature{0, "BLENDER", {"a Blender scene", kFromBlender}},
    Signature{0, "#usda 1", {"a USD scene", kByBlender}},
    Signature{0, "PXR-USDC", {"a USD scene", kByBlender}},
    Signature{0, "Ogawa", {"an Alembic scene", kByBlender}},
    Signature{0, "ISO-10303-21", {"an IFC building model", kByAssimp}, "'IFC"},
    Signature{0, "ISO-10303-21", {"a STEP model", kByCad}},
    Signature{72, "S      1", {"an IGES model", kByCad}},
    Signature{72, "S0000001", {"an IGES model", kByCad}},
    Signature{0, "#VRML V", {"a VRML scene", "open it in MeshLab and export it as OBJ or PLY"}},
    Signature{0, "#X3D V", {"an X3D scene", kByItsMaker}},
    Signature{0, "\xe0\0\0\x01"sv, {"an X3D scene", kByItsMaker}, "x3d"},
    Signature{0, "<", {"an X3D scene", kByAssimp}, "<X3D"},
    Signature{0, "<", {"an AMF model", kByAssimp}, "<amf"},
    Signature{0, "<", {"a COLLADA scene"}, "<COLLADA"},
    Signature{0, "# .PCD v", {"a PCD point cloud", kByCloudCompare}},
    Signature{0, "VERSION ", {"a PCD point cloud", kByCloudCompare}, "\nFIELDS "},
    Signature{0, "LASF", {"a LAS point cloud", kByCloudCompare}},
    Signature{0, "ASTM-E57", {"an E57 point cloud", kByCloudCompare}},
    Signature{0, "FORM", {"a LightWave object", kByAssimp}, "LWO"},
    Signature{0, "FORM", {"a Modo object", kByAssimp}, "LXOB"},
    Signature{0, "IDP2", {"a Quake MD2 model", kByAssimp}},
    Signature{0, "IDP3", {"a Quake MD3 model", kByAssimp}},
    Signature{0, "IDPO", {"a Quake MDL model", kByAssimp}},
    Signature{0, "IDST", {"a Half-Life MDL model", kByAssimp}},
    Signature{0, "MD5Version", {"a Doom MD5 model", kByAssimp}},
    Signature{0, "INTERQUAKEMODEL", {"an IQM model", kByAssimp}},
    Signature{0, "MS3D000000", {"a MilkShape model", kByAssimp}},
    Signature{0, "BB3D", {"a Blitz3D model", kByAssimp}},
    Signature{0, "AC3Db", {"an AC3D model", kByAssimp}},
    Signature{0, "PMX ", {"a MikuMikuDance model", kByAssimp}},
    Signature{0, "xof 03", {"a DirectX model", kByAssimp}},
    Signature{0, "*3DSMAX_ASCIIEXPORT", {"an ASE scene", kByAssimp}},
    Signature{0, "AutoCAD Binary DXF", {"a DXF drawing", kByCad}},
    Signature{0, "3D Geometry File Format", {"a Rhino model", kByItsMaker}},
    Signature{0, "//Maya ASCII", {"a Maya scene", kByItsMaker}},
    Signature{8, "Maya", {"a Maya scene", kByItsMaker}, "FOR4"},
    Signature{1, "C4DC4D", {"a Cinema 4D scene", kByItsMaker}},
    Signature{0, "\xd0\xcf\x11\xe0", {"a compound document, such as a 3ds Max scene", kByItsMaker}},

    Signature{0, "<?xml", {"an XML document"}},
    Signature{0, "<!DOCTYPE", {"a web page"}},
    Signature{0, "%PDF-", {"a PDF document"}},
    Signature{0, "version https://git-lfs", {"a Git LFS pointer (run git lfs pull)"}},
    Signature{0, "\x89SVT", {"an .svt voxel tree"}},
    Signature{0, "VOX ", {"a MagicaVoxel file"}},
    Signature{0, "GOX ", {"a Goxel file"}},
    Signature{0, "#binvox", {"a binvox file"}},
    Signature{0, " BDV\0"sv, {"an OpenVDB file"}},
    Signature{0, "\x93NUMPY", {"a NumPy array"}},
    Signature{0, "glTF", {"a glTF scene"}},
    Signature{0, "ply\n", {"a PLY mesh"}},
};

bool is3ds(std::string_view start) {
  // The main chunk opens with the version, the meshes or the key frames.
  constexpr std::array kFirstChunks{"\x02\0\x0a\0\0\0"sv, "=="sv, "\0\xb0"sv};
  return start.size() >= 12 && start.starts_with("MM") && start.find('\0') < 12 &&
         std::ranges::any_of(kFirstChunks,
                             [&](std::string_view id) { return start.substr(6).starts_with(id); });
}

bool isOldFbx(std::string_view start) {
  constexpr std::size_t kVersion = 23;
  if (start.starts_with("Kaydara FBX")) {
    return start.size() >= kVersion + 4 && fromBytes<std::uint32_t>(start.substr(kVersion)) < 7100;
  }
  return start.size() > 8 && start.starts_with("; FBX ") && start[7] == '.' &&
         start.substr(6, 3) < "7.1";
}

Kind kindOf(std::string_view start) {
  if (is3ds(start)) return {"a 3DS scene"};
  if (isOldFbx(start)) return {"an FBX scene of a version before 7.1 (2011)", kToNewFbx};
  for (const auto& [offset, bytes, kind, witness] : kSignatures) {
    if (start.size() >= offset && start.substr(offset).starts_with(bytes) &&
        start.find(witness) != std::string_view::npos) {
      return kind;
    }
  }
  return {};
}

}  // namespace

std::string_view describeSignature(std::string_view start) { return kindOf(start).description; }

std::string_view remedyForSignature(std::string_view start) { return kindOf(start).remedy; }

}  // namespace voxpipe
