#include "voxpipe/core/signature.hpp"

#include <array>

namespace voxpipe {

std::string_view describeSignature(std::string_view start) {
  using namespace std::string_view_literals;
  struct Signature {
    std::size_t offset;
    std::string_view bytes;
    std::string_view description;
  };
  static constexpr std::array kSignatures{
      Signature{0, "\x89PNG", "a PNG image"},
      Signature{0, "\xff\xd8\xff", "a JPEG image"},
      Signature{0, "GIF8", "a GIF image"},
      Signature{8, "WEBPVP8", "a WebP image"},
      Signature{0, "DDS |", "a DDS image"},
      Signature{1, "KTX ", "a KTX image"},
      Signature{0, "II*\0"sv, "a TIFF image"},
      Signature{0, "MM\0*"sv, "a TIFF image"},
      Signature{0, "v/1\x01", "an OpenEXR image"},
      Signature{4, "ftypavif", "an AVIF image"},
      Signature{0, "PK\x03\x04", "a ZIP archive"},
      Signature{0, "\x1f\x8b", "a gzip archive"},
      Signature{0, "Kaydara FBX", "an FBX scene"},
      Signature{0, "; FBX", "an FBX scene"},
      Signature{0, "BLENDER", "a Blender scene"},
      Signature{0, "<?xml", "an XML document"},
      Signature{0, "<!DOCTYPE", "a web page"},
      Signature{0, "version https://git-lfs", "a Git LFS pointer (run git lfs pull)"},
      Signature{0, "\x89SVT", "an .svt voxel tree"},
      Signature{0, "VOX ", "a MagicaVoxel file"},
      Signature{0, "GOX ", "a Goxel file"},
      Signature{0, "#binvox", "a binvox file"},
      Signature{0, "glTF", "a glTF scene"},
      Signature{0, "ply\n", "a PLY mesh"},
  };
  for (const auto& [offset, bytes, description] : kSignatures) {
    if (start.size() >= offset && start.substr(offset).starts_with(bytes)) return description;
  }
  return {};
}

std::string_view remedyForSignature(std::string_view /*start*/) { return {}; }

}  // namespace voxpipe
