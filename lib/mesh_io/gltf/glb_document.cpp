#include "voxpipe/mesh_io/gltf/glb_document.hpp"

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

constexpr std::size_t paddingOf(std::uint64_t size) { return (4 - size % 4) % 4; }

class Document {
 public:
  Document() {
    json_["asset"] = {{"version", "2.0"}, {"generator", "voxpipe"}};
    json_["scene"] = 0;
    json_["scenes"].push_back(Json::object());
  }

  void addPrimitive(const Primitive& primitive, const std::string* png) {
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
    const std::size_t indices = addAccessor(primitive.indices, kUnsignedInt, "SCALAR");
    const std::size_t material = addMaterial(png);

    json_["meshes"][0]["primitives"].push_back(
        {{"attributes", attributes}, {"indices", indices}, {"material", material}});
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

  /// glTF's default material is a metal, which shows black where there is nothing to reflect.
  std::size_t addMaterial(const std::string* png) {
    Json surface{{"metallicFactor", 0}};
    if (png != nullptr) {
      // No mipmaps: they would mix pictures that only happen to be neighbours in the atlas.
      json_["samplers"][0] = {{"magFilter", kNearest},
                              {"minFilter", kLinear},
                              {"wrapS", kClampToEdge},
                              {"wrapT", kClampToEdge}};
      const std::size_t image =
          append("images", {{"bufferView", addView(*png)}, {"mimeType", "image/png"}});
      surface["baseColorTexture"]["index"] =
          append("textures", {{"sampler", 0}, {"source", image}});
    }
    return append("materials", {{"pbrMetallicRoughness", surface}});
  }

  Json json_;
  std::vector<std::string_view> parts_;
  std::uint64_t size_ = 0;
};

}  // namespace

void writeGlb(std::span<const Primitive> primitives, std::span<const std::string> pngs,
              ByteSink& sink) {
  Document document;
  for (std::size_t i = 0; i < primitives.size(); ++i) {
    if (!primitives[i].indices.empty()) {
      document.addPrimitive(primitives[i], pngs.empty() ? nullptr : &pngs[i]);
    }
  }
  document.write(sink);
}

}  // namespace voxpipe::gltf
