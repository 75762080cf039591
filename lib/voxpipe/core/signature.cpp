#include "voxpipe/core/signature.hpp"

#include <algorithm>
#include <array>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/file_formats.hpp"

namespace voxpipe {
namespace {

using namespace std::string_view_literals;

struct Kind {
  std::string_view description;
  std::string_view remedy{};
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
  // These two need more than a fixed run of bytes.
  if (is3ds(start)) return {fileFormat("3ds").description};
  if (isOldFbx(start)) {
    return {"an FBX scene of a version before 7.1 (2011)",
            "convert it to FBX 2013 with Autodesk's FBX Converter, or export it again"};
  }
  for (const FileFormat& format : fileFormats()) {
    if (format.matches(start)) return {format.description, format.remedy};
  }
  return {};
}

}  // namespace

std::string_view describeSignature(std::string_view start) { return kindOf(start).description; }

std::string_view remedyForSignature(std::string_view start) { return kindOf(start).remedy; }

}  // namespace voxpipe
