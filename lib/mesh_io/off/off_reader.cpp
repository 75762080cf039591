#include "voxpipe/mesh_io/common/mesh_readers.hpp"

namespace voxpipe {

bool looksLikeOff(std::string_view) { return false; }
Mesh readOff(ByteSource&, Assets&) { throw Error("not written yet"); }

}  // namespace voxpipe
