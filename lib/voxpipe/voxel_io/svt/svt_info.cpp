#include "voxpipe/voxel_io/svt/svt_info.hpp"

#include <algorithm>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/tree/records.hpp"

namespace voxpipe::svt {

std::uint32_t versionFor(const TreeInfo& info) {
  return encodeRecords(info).empty() && !info.channels.has(Channel::kSurface) ? 1 : 2;
}

std::string encodeInfo(const TreeInfo& info) {
  validate(info);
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
  return bytes + encodeRecords(info);
}

TreeInfo decodeInfo(BinaryReader reader, std::uint32_t version) {
  TreeInfo info;
  info.grid.size = reader.read<double>();
  info.grid.origin = reader.read<Vec3>();

  const std::string_view ids = reader.take(reader.read<std::uint8_t>());
  for (const char id : ids) {
    const std::size_t index = static_cast<std::uint8_t>(id);
    if (index >= kChannels.size() || (version < 2 && kChannels[index] == Channel::kSurface)) {
      reader.fail(fmt::format("unknown channel {}; a newer voxpipe may read it", index),
                  ErrorKind::kUnsupported);
    }
    info.channels.add(kChannels[index]);
  }
  if (std::ranges::adjacent_find(ids, std::greater_equal()) != ids.end()) {
    reader.fail("the channels are not sorted");
  }

  info.materials.clear();
  for (auto count = reader.read<std::uint32_t>(); count > 0; --count) {
    const std::string_view name = reader.take(reader.read<std::uint32_t>());
    // At once, since empty names would take eight times their room in the file.
    if (name.empty() && !info.materials.empty()) reader.fail("the materials are not sorted");
    info.materials.emplace_back(name);
  }
  if (version >= 2) decodeRecords(reader, info);
  if (reader.remaining() != 0) reader.fail("bytes follow the material table");
  try {
    validate(info);
  } catch (const Error& error) {
    // A grid that would be a bad option from a caller is damage when it comes from a file.
    reader.fail(error.what(), ErrorKind::kInvalidData);
  }
  return info;
}

}  // namespace voxpipe::svt
