#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe {

Tree readNpy(ByteSource&, const TreeReadOptions&) { throw Error("not written yet"); }

}  // namespace voxpipe
