#pragma once

#include <string>
#include <string_view>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/tree/extent.hpp"

// For the readers of formats with named parts.

namespace voxpipe {

/// Each pair of a part and a palette slot is a material.
inline constexpr std::size_t kMaxImportedMaterials = 1 << 18;

/// At most the 255 bytes of UTF-8 that a Qubicle file has room for.
inline std::string partName(std::string_view given) {
  constexpr std::size_t kLongest = 255;
  std::string name = toValidUtf8(given.substr(0, 2 * kLongest));
  std::size_t end = std::min(name.size(), kLongest);
  while ((name[end] & 0xc0) == 0x80) --end;
  return name.substr(0, end);
}

/// A tree has one voxel in a cell, so a part that another covers comes out with a gap.
inline void warnOfOverlap(const Tree& tree, std::uint64_t placed, const std::string& name,
                          const Warn& warn) {
  if (const std::uint64_t kept = countVoxels(tree); kept < placed) {
    warn(fmt::format("{}: its parts overlap, and the {} voxels that others cover are left out",
                     name, placed - kept));
  }
}

}  // namespace voxpipe
