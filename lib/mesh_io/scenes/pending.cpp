#include "voxpipe/mesh_io/common/mesh_readers.hpp"

namespace voxpipe {

bool looksLikeScene(std::string_view) { return false; }
Mesh readScene(ByteSource&, Assets&) { throw Error("not written yet"); }

}  // namespace voxpipe
