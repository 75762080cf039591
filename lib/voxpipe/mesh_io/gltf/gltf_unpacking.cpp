// The compressed parts of a file are unpacked at once, so that each helper starts only once.

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/mesh_io/gltf/gltf_document.hpp"

namespace voxpipe::gltf {
namespace {

constexpr Helper kDracoHelper{"draco", "libdraco-dev"};
constexpr Helper kMeshoptHelper{"meshopt", "libmeshoptimizer-dev"};

std::uint32_t widthOf(const tinygltf::Accessor& accessor) {
  return tinygltf::GetNumComponentsInType(accessor.type);
}

}  // namespace

void Document::addToRequest(std::string& request, std::string_view packed) const {
  request += packed;
  // Any number of primitives can name the same bytes.
  if (request.size() > roomFor(0) + inputBytes_) {
    fail("it repeats its compressed data too often", ErrorKind::kLimit);
  }
}

void Document::unpack(const Helper& helper, std::string_view extension, std::string_view request,
                      const std::vector<int>& views) {
  if (views.empty()) return;
  try {
    BinaryReader reply(
        replies_.emplace_back(runHelper(helper, {{}, request, roomFor(inputBytes_)})),
        "the helper's reply is damaged");
    for (const int view : views) unpackedViews_[view] = reply.take(reply.read<std::uint64_t>());
  } catch (const Error& error) {
    fail(fmt::format("cannot unpack its {} data: {}", extension, error.what()), error.kind());
  }
}

void Document::unpackMeshopt() {
  std::string request;
  std::vector<int> views;
  for (const auto& [view, buffer, offset, head] : container_.meshoptViews) {
    appendBinary(request, head);
    addToRequest(request, partOfBuffer(buffer, offset, head.length, view));
    views.push_back(view);
  }
  unpack(kMeshoptHelper, "meshopt", request, views);
}

void Document::unpackDraco() {
  std::string request;
  std::vector<int> views;
  std::vector<tinygltf::Accessor*> accessors;
  const auto expect = [&](int index) -> const tinygltf::Accessor& {
    views.push_back(at(model_.accessors, index, "accessor").bufferView);
    return *accessors.emplace_back(&model_.accessors[index]);
  };
  for (const DracoView& packed : container_.dracoViews) {
    const std::string_view bytes = bufferView(packed.view);
    appendBinary(request, DracoHead{bytes.size(), packed.attributes.size()});
    expect(packed.indices);
    for (const auto& [index, id] : packed.attributes) {
      const tinygltf::Accessor& accessor = expect(index);
      appendBinary(request, DracoAttribute{id, static_cast<std::uint32_t>(accessor.componentType),
                                           widthOf(accessor)});
    }
    addToRequest(request, bytes);
  }
  unpack(kDracoHelper, "Draco", request, views);
  // Draco may split or join vertices, and not every exporter counts them again.
  for (tinygltf::Accessor* accessor : accessors) {
    accessor->count = unpackedViews_[accessor->bufferView].size() / widthOf(*accessor) /
                      tinygltf::GetComponentSizeInBytes(accessor->componentType);
  }
}

}  // namespace voxpipe::gltf
