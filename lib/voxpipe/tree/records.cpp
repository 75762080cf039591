#include "voxpipe/tree/records.hpp"

#include <algorithm>
#include <utility>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe {
namespace {

static_assert(sizeof(MaterialProperties) == 6 * sizeof(float));

void appendSized(std::string& bytes, std::string_view content) {
  appendBinary(bytes, static_cast<std::uint32_t>(content.size()));
  bytes += content;
}

void appendDetails(std::string& bytes, const MaterialDetails& details) {
  // Adding zero turns -0 into 0.
  for (const float number : std::bit_cast<std::array<float, 6>>(details.properties)) {
    appendBinary(bytes, number + 0.0F);
  }
  appendBinary(bytes, details.slot);
  appendSized(bytes, details.part);
}

MaterialDetails readDetails(BinaryReader& reader) {
  MaterialDetails details{reader.read<MaterialProperties>()};
  details.slot = reader.read<std::uint8_t>();
  details.part = reader.take(reader.read<std::uint32_t>());
  return details;
}

bool areAllDefault(const std::vector<MaterialDetails>& all) {
  return std::ranges::count(all, MaterialDetails{}) == std::ssize(all);
}

}  // namespace

std::string encodeRecords(const TreeInfo& info) {
  std::string bytes;
  if (!areAllDefault(info.details)) {
    std::string content;
    for (const MaterialDetails& details : info.details) appendDetails(content, details);
    appendSized(bytes += "MATS", content);
  }
  if (!info.voxPalette.empty()) appendSized(bytes += "VOXP", info.voxPalette);
  return bytes;
}

void decodeRecords(BinaryReader& reader, TreeInfo& info) {
  for (std::string_view last; reader.remaining() > 0;) {
    const std::string_view tag = reader.take(4);
    if (tag <= std::exchange(last, tag)) reader.fail("the records are not sorted");
    BinaryReader content = reader.part(reader.read<std::uint32_t>());
    if (tag == "MATS") {
      while (info.details.size() < info.materials.size()) {
        info.details.push_back(readDetails(content));
      }
      if (content.remaining() > 0) content.fail("bytes follow the materials' details");
      if (areAllDefault(info.details)) info.details.clear();
    } else if (tag == "VOXP") {
      info.voxPalette = content.take(content.remaining());
    } else {
      content.fail(fmt::format("unknown record {}; a newer voxpipe may read it", excerpt(tag)),
                   ErrorKind::kUnsupported);
    }
  }
}

}  // namespace voxpipe
