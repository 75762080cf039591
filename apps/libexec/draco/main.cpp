// Unpacks primitives of KHR_draco_mesh_compression; see gltf/packed_streams.hpp.

#include <map>

#include <draco/compression/decode.h>

#include "libexec/serve.hpp"
#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/mesh_io/gltf/packed_streams.hpp"

namespace voxpipe::gltf {
namespace {

template <class T>
T valueOf(draco::StatusOr<T> result) {
  if (!result.ok()) throw Error("it is damaged: " + result.status().error_msg_string());
  return std::move(result).value();
}

template <class T>
std::string numbersOf(const draco::PointAttribute& attribute, std::uint32_t count,
                      std::uint32_t width) {
  std::vector<T> numbers(std::size_t{count} * width);
  for (draco::PointIndex point(0); point < count; ++point) {
    const draco::AttributeValueIndex index = attribute.mapped_index(point);
    if (index.value() >= attribute.size() ||
        !attribute.ConvertValue(index, static_cast<std::int8_t>(width),
                                &numbers[std::size_t{point.value()} * width])) {
      throw Error("an attribute does not suit its accessor");
    }
  }
  return std::string(bytesOf(numbers));
}

std::string viewOf(const draco::PointCloud& points, const DracoAttribute& wanted) {
  const draco::PointAttribute* attribute = points.GetAttributeByUniqueId(wanted.id);
  if (attribute == nullptr) throw Error(fmt::format("it has no attribute {}", wanted.id));
  using Convert = decltype(&numbersOf<float>);
  static const std::map<std::uint32_t, Convert> kOfType{
      {5120, numbersOf<std::int8_t>},   {5121, numbersOf<std::uint8_t>},
      {5122, numbersOf<std::int16_t>},  {5123, numbersOf<std::uint16_t>},
      {5125, numbersOf<std::uint32_t>}, {5126, numbersOf<float>}};
  const auto convert = kOfType.find(wanted.componentType);
  if (convert == kOfType.end()) {
    throw Error(fmt::format("unknown component type {}", wanted.componentType));
  }
  return convert->second(*attribute, points.num_points(), wanted.width);
}

/// Writes the indices, and returns the vertices.
std::unique_ptr<draco::PointCloud> unpack(std::string_view packed, ByteSink& reply) {
  draco::DecoderBuffer buffer;
  buffer.Init(packed.data(), packed.size());
  draco::Decoder decoder;
  if (valueOf(draco::Decoder::GetEncodedGeometryType(&buffer)) != draco::TRIANGULAR_MESH) {
    libexec::writeCounted("", reply);
    return valueOf(decoder.DecodePointCloudFromBuffer(&buffer));
  }
  std::unique_ptr<draco::Mesh> mesh = valueOf(decoder.DecodeMeshFromBuffer(&buffer));
  std::vector<std::uint32_t> indices;
  for (draco::FaceIndex face(0); face < mesh->num_faces(); ++face) {
    for (const draco::PointIndex& point : mesh->face(face)) indices.push_back(point.value());
  }
  libexec::writeCounted(bytesOf(indices), reply);
  return mesh;
}

}  // namespace
}  // namespace voxpipe::gltf

int main() {
  using namespace voxpipe;
  libexec::serve([](std::string_view request, ByteSink& reply) {
    libexec::limitMemory(2 * roomFor(request.size()));
    for (BinaryReader streams(request, "the request"); streams.remaining() > 0;) {
      const auto head = streams.read<gltf::DracoHead>();
      BinaryReader attributes = streams.part(head.attributeCount * sizeof(gltf::DracoAttribute));
      const auto points = gltf::unpack(streams.take(head.length), reply);
      while (attributes.remaining() > 0) {
        libexec::writeCounted(gltf::viewOf(*points, attributes.read<gltf::DracoAttribute>()),
                              reply);
      }
    }
  });
}
