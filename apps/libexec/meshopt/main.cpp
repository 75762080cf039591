// Unpacks buffer views of EXT_meshopt_compression; see gltf/packed_streams.hpp.

#include <array>

#include <meshoptimizer.h>

#include "libexec/serve.hpp"
#include "voxpipe/core/binary.hpp"
#include "voxpipe/mesh_io/gltf/packed_streams.hpp"

namespace voxpipe::gltf {
namespace {

/// meshoptimizer only asserts these.
bool isValid(const MeshoptHead& head) {
  if (head.count > UINT32_MAX) return false;
  if (head.mode != MeshoptHead::kAttributes) {
    return head.filter == MeshoptHead::kNone && (head.stride == 2 || head.stride == 4) &&
           (head.mode == MeshoptHead::kIndices || head.count % 3 == 0);
  }
  const std::uint64_t least = head.filter == MeshoptHead::kQuaternion ? 8 : 4;
  const bool isUnit =
      head.filter == MeshoptHead::kQuaternion || head.filter == MeshoptHead::kOctahedral;
  return head.stride % 4 == 0 && head.stride >= least && head.stride <= (isUnit ? 8 : 256);
}

std::string unpack(const MeshoptHead& head, std::string_view packed) {
  if (!isValid(head)) throw Error("a count or stride does not suit its mode or filter");
  std::string view(head.count * head.stride, 0);
  using Decode = int (*)(void*, std::size_t, std::size_t, const unsigned char*, std::size_t);
  constexpr std::array<Decode, 3> kOfMode{meshopt_decodeVertexBuffer, meshopt_decodeIndexBuffer,
                                          meshopt_decodeIndexSequence};
  if (kOfMode.at(head.mode)(view.data(), head.count, head.stride,
                            reinterpret_cast<const unsigned char*>(packed.data()),
                            packed.size()) != 0) {
    throw Error("it is damaged, or of a later version");
  }
  if (head.filter != MeshoptHead::kNone) {
    const auto undo = head.filter == MeshoptHead::kOctahedral   ? meshopt_decodeFilterOct
                      : head.filter == MeshoptHead::kQuaternion ? meshopt_decodeFilterQuat
                                                                : meshopt_decodeFilterExp;
    undo(view.data(), head.count, head.stride);
  }
  return view;
}

}  // namespace
}  // namespace voxpipe::gltf

int main() {
  using namespace voxpipe;
  libexec::serve([](std::string_view request, ByteSink& reply) {
    libexec::limitMemory(roomFor(request.size()));
    for (BinaryReader streams(request, "the request"); streams.remaining() > 0;) {
      const auto head = streams.read<gltf::MeshoptHead>();
      libexec::writeCounted(gltf::unpack(head, streams.take(head.length)), reply);
    }
  });
}
