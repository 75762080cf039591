#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe {

bool looksLikeMinecraft(std::string_view) { return false; }
Tree readMinecraft(ByteSource&, const TreeReadOptions&) { throw Error("not written yet"); }
void writeSchem(const Tree&, const TreeOutput&) { throw Error("not written yet"); }
void writeLitematic(const Tree&, const TreeOutput&) { throw Error("not written yet"); }
std::vector<BlockColor> readBlockColors(ByteSource&) { throw Error("not written yet"); }

}  // namespace voxpipe
