#include "voxpipe/mesh_io/gltf/glb_document.hpp"

#include <algorithm>
#include <optional>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/error.hpp"

namespace voxpipe::gltf {
namespace {

using Json = nlohmann::json;

// OpenGL's numbers, as glTF uses them.
constexpr int kUnsignedShort = 5123;
constexpr int kUnsignedInt = 5125;
constexpr int kFloat = 5126;
constexpr int kNearest = 9728;
constexpr int kLinear = 9729;
constexpr int kClampToEdge = 33071;
constexpr int kArrayBuffer = 34962;
constexpr int kElementArrayBuffer = 34963;

constexpr const char* kBrightLamps = "KHR_materials_emissive_strength";

/// 0.3, where the float itself would be written as 0.30000001192092896.
Json shortest(float number) { return Json::parse(fmt::format("{}", number)); }

constexpr std::size_t paddingOf(std::uint64_t size) { return (4 - size % 4) % 4; }

class Document {
 public:
  Document() {
    json_["asset"] = {{"version", "2.0"}, {"generator", "voxpipe"}};
    json_["scene"] = 0;
    json_["scenes"].push_back(Json::object());
  }

  void addPrimitive(const Primitive& primitive, const std::string* png,
                    std::span<const MeshLayout::NamedMaterial> materials) {
    Json attributes;
    attributes["POSITION"] = addAccessor(primitive.positions, kFloat, "VEC3");
    glm::vec3 low = primitive.positions[0];
    glm::vec3 high = low;
    for (const glm::vec3& position : primitive.positions) {
      low = glm::min(low, position);
      high = glm::max(high, position);
    }
    json_["accessors"].back()["min"] = {low.x, low.y, low.z};
    json_["accessors"].back()["max"] = {high.x, high.y, high.z};
    if (!primitive.normals.empty()) {
      attributes["NORMAL"] = addAccessor(primitive.normals, kFloat, "VEC3");
    }
    if (!primitive.uvs.empty()) {
      attributes["TEXCOORD_0"] = addAccessor(primitive.uvs, kFloat, "VEC2");
    }
    if (!primitive.colors.empty()) {
      attributes["COLOR_0"] = addAccessor(primitive.colors, kUnsignedShort, "VEC4");
      json_["accessors"].back()["normalized"] = true;
    }
    // The materials share the vertices, so a watertight mesh stays closed by index.
    std::optional<std::size_t> texture;
    for (std::size_t i = 0; i < primitive.indices.size(); ++i) {
      if (primitive.indices[i].empty()) continue;
      const std::size_t indices = addAccessor(primitive.indices[i], kUnsignedInt, "SCALAR");
      if (png != nullptr && !texture) texture = addTexture(*png);
      const std::size_t material =
          addMaterial(materials.empty() ? MeshLayout::NamedMaterial{} : materials[i], texture);
      json_["meshes"][0]["primitives"].push_back(
          {{"attributes", attributes}, {"indices", indices}, {"material", material}});
    }
    json_["nodes"][0]["mesh"] = 0;
    json_["scenes"][0]["nodes"][0] = 0;
    json_["buffers"][0]["byteLength"] = size_;
  }

  void write(ByteSink& sink) const {
    std::string text = json_.dump();
    text.append(paddingOf(text.size()), ' ');
    const std::uint64_t total = 20 + text.size() + (size_ > 0 ? 8 + size_ : 0);
    if (total > UINT32_MAX) {
      throw Error(fmt::format(
          "{} bytes are over GLB's limit of 4 GiB; write OBJ or PLY, or use lod", total));
    }

    std::string head = "glTF";
    appendBinary(head, std::uint32_t{2}, static_cast<std::uint32_t>(total),
                 static_cast<std::uint32_t>(text.size()));
    head += "JSON" + text;
    if (size_ > 0) {
      appendBinary(head, static_cast<std::uint32_t>(size_), std::array{'B', 'I', 'N', '\0'});
    }
    sink.write(head);
    for (const std::string_view part : parts_) {
      sink.write(part);
      sink.write(std::string(paddingOf(part.size()), 0));
    }
  }

 private:
  std::size_t append(const char* key, Json item) {
    json_[key].push_back(std::move(item));
    return json_[key].size() - 1;
  }

  std::size_t addView(std::string_view bytes) {
    parts_.push_back(bytes);
    const std::uint64_t offset =
        std::exchange(size_, size_ + bytes.size() + paddingOf(bytes.size()));
    return append("bufferViews",
                  {{"buffer", 0}, {"byteOffset", offset}, {"byteLength", bytes.size()}});
  }

  template <class T>
  std::size_t addAccessor(const std::vector<T>& items, int componentType, std::string_view type) {
    const std::size_t view = addView(bytesOf(items));
    json_["bufferViews"][view]["target"] = type == "SCALAR" ? kElementArrayBuffer : kArrayBuffer;
    return append("accessors", {{"bufferView", view},
                                {"componentType", componentType},
                                {"count", items.size()},
                                {"type", type}});
  }

  std::size_t addTexture(const std::string& png) {
    // No mipmaps: they would mix pictures that only happen to be neighbours in the atlas.
    json_["samplers"][0] = {{"magFilter", kNearest},
                            {"minFilter", kLinear},
                            {"wrapS", kClampToEdge},
                            {"wrapT", kClampToEdge}};
    const std::size_t image =
        append("images", {{"bufferView", addView(png)}, {"mimeType", "image/png"}});
    return append("textures", {{"sampler", 0}, {"source", image}});
  }

  std::size_t addMaterial(const MeshLayout::NamedMaterial& source,
                          std::optional<std::size_t> texture) {
    const auto& [opacity, emission, metal, roughness] = source.properties;
    Json material;
    Json& surface = material["pbrMetallicRoughness"];
    // glTF's default is a metal, which shows black where there is nothing to reflect.
    surface["metallicFactor"] = shortest(metal);
    if (roughness < 1) surface["roughnessFactor"] = shortest(roughness);
    if (texture) surface["baseColorTexture"]["index"] = *texture;
    if (opacity < 1) {
      surface["baseColorFactor"] = {1, 1, 1, shortest(opacity)};
      material["alphaMode"] = "BLEND";
    }
    const float strength = std::max(std::ranges::max(emission), 1.0F);
    for (int i = 0; i < 3 && std::ranges::max(emission) > 0; ++i) {
      material["emissiveFactor"][i] = shortest(emission[i] / strength);
    }
    if (strength > 1) {
      material["extensions"][kBrightLamps]["emissiveStrength"] = shortest(strength);
      json_["extensionsUsed"][0] = kBrightLamps;
    }
    if (!source.name.empty()) material["name"] = source.name;
    return append("materials", material);
  }

  Json json_;
  std::vector<std::string_view> parts_;
  std::uint64_t size_ = 0;
};

}  // namespace

void writeGlb(std::span<const Primitive> primitives, std::span<const std::string> pngs,
              std::span<const MeshLayout::NamedMaterial> materials, ByteSink& sink) {
  Document document;
  for (std::size_t i = 0; i < primitives.size(); ++i) {
    if (!std::ranges::all_of(primitives[i].indices,
                             [](const auto& some) { return some.empty(); })) {
      document.addPrimitive(primitives[i], pngs.empty() ? nullptr : &pngs[i], materials);
    }
  }
  document.write(sink);
}

}  // namespace voxpipe::gltf
