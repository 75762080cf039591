#include "voxpipe/voxel_io/svt_info.hpp"

#include <fmt/core.h>

namespace voxpipe::svt {

std::string encodeInfo(const TreeInfo& info) {
  std::string bytes;
  // Adding zero turns -0 into 0.
  appendBinary(bytes, info.grid.size, info.grid.origin + 0.0);
  std::string ids;
  for (const Channel channel : kChannels) {
    if (info.channels.has(channel)) ids += static_cast<char>(channel);
  }
  appendBinary(bytes, static_cast<std::uint8_t>(ids.size()));
  bytes += ids;
  appendBinary(bytes, static_cast<std::uint32_t>(info.materials.size()));
  for (const std::string& name : info.materials) {
    appendBinary(bytes, static_cast<std::uint32_t>(name.size()));
    bytes += name;
  }
  return bytes;
}

TreeInfo decodeInfo(BinaryReader reader) {
  TreeInfo info;
  info.grid.size = reader.read<double>();
  info.grid.origin = reader.read<Vec3>();
  if (!info.grid.isValid()) reader.fail("the grid is not valid");

  for (const char id : reader.take(reader.read<std::uint8_t>())) {
    const std::size_t index = static_cast<std::uint8_t>(id);
    if (index >= kChannels.size()) {
      reader.fail(fmt::format("unknown channel {}; a newer voxpipe may read it", index));
    }
    info.channels.add(kChannels[index]);
  }

  const auto materialCount = reader.read<std::uint32_t>();
  if (materialCount == 0 || reader.read<std::uint32_t>() != 0) {
    reader.fail("the first material is not the unnamed one");
  }
  for (std::uint32_t i = 1; i < materialCount; ++i) {
    const std::string_view name = reader.take(reader.read<std::uint32_t>());
    if (name <= info.materials.back()) reader.fail("the materials are not sorted");
    info.materials.emplace_back(name);
  }
  if (reader.remaining() != 0) reader.fail("bytes follow the material table");
  return info;
}

}  // namespace voxpipe::svt
