#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe {

Tree readVdb(ByteSource&, const TreeReadOptions&) { throw Error("not written yet"); }
void writeVdb(const Tree&, const TreeOutput&) { throw Error("not written yet"); }

}  // namespace voxpipe
