#include "voxpipe/mesh_io/gltf/glb_document.hpp"

#include <algorithm>
#include <deque>

#include <nlohmann/json.hpp>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/geometry/box_tree.hpp"

namespace voxpipe::gltf {
namespace {

using Json = nlohmann::json;

// OpenGL's numbers, as glTF uses them.
constexpr int kUnsignedShort = 5123;
constexpr int kUnsignedInt = 5125;
constexpr int kFloat = 5126;
constexpr int kNearest = 9728;
constexpr int kLinear = 9729;
constexpr int kTrilinear = 9987;
constexpr int kClampToEdge = 33071;
constexpr int kArrayBuffer = 34962;
constexpr int kElementArrayBuffer = 34963;

constexpr const char* kBrightLamps = "KHR_materials_emissive_strength";

/// 0.3, where the float itself would be written as 0.30000001192092896.
Json shortest(float number) { return Json::parse(fmt::format("{}", number)); }

constexpr std::size_t paddingOf(std::uint64_t size) { return (4 - size % 4) % 4; }

class Document {
 public:
  Document(const MeshLayout& layout, std::span<const std::string> pngs)
      : layout_(layout), pngs_(pngs) {
    json_["asset"] = {{"version", "2.0"}, {"generator", "voxpipe"}};
    json_["scene"] = 0;
    json_["scenes"].push_back(Json::object());
  }

  void addPrimitive(const Primitive& primitive, std::size_t atlas) {
    Json attributes;
    attributes["POSITION"] = addPositions(primitive.positions);
    if (!primitive.tangents.empty()) {
      attributes["TANGENT"] = addAccessor(primitive.tangents, kFloat, "VEC4");
    }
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
    std::vector<std::size_t> textures;
    for (std::size_t i = 0; i < primitive.indices.size(); ++i) {
      if (primitive.indices[i].empty()) continue;
      const std::size_t indices = addIndices(primitive.indices[i], primitive.positions.size());
      if (!pngs_.empty() && textures.empty()) {
        textures.push_back(addTexture(pngs_[atlas]));
        if (layout_.normalMap.width > 0) textures.push_back(addTexture(pngs_.back()));
      }
      const std::size_t material = addMaterial(
          layout_.materials.empty() ? MeshLayout::NamedMaterial{} : layout_.materials[i], textures);
      json_["meshes"][0]["primitives"].push_back(
          {{"attributes", attributes}, {"indices", indices}, {"material", material}});
    }
    if (!json_.contains("nodes")) addNode(0, layout_.name);
  }

  void addCollider(const MeshLayout::Collider& collider) {
    const std::size_t positions = addPositions(
        colliderPositions_.emplace_back(collider.positions.begin(), collider.positions.end()));
    const std::size_t indices =
        addIndices(std::span(collider.triangles[0].data(), 3 * collider.triangles.size()),
                   collider.positions.size());
    Json mesh;
    mesh["primitives"].push_back({{"attributes", {{"POSITION", positions}}}, {"indices", indices}});
    addNode(append("meshes", mesh), collider.name);
  }

  void write(ByteSink& sink) const {
    std::string text = json_.dump();
    text.append(paddingOf(text.size()), ' ');
    const std::uint64_t total = 20 + text.size() + (size_ > 0 ? 8 + size_ : 0);
    if (total > UINT32_MAX) {
      throw Error(
          ErrorKind::kLimit,
          fmt::format("{} bytes are over GLB's limit of 4 GiB; write OBJ or PLY, or use lod",
                      total));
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

  void addNode(std::size_t mesh, const std::string& name) {
    Json node{{"mesh", mesh}};
    if (!name.empty()) node["name"] = json_["meshes"][mesh]["name"] = name;
    const std::size_t number = append("nodes", node);
    json_["scenes"][0]["nodes"].push_back(number);
  }

  std::size_t addPositions(const std::vector<glm::vec3>& positions) {
    const std::size_t accessor = addAccessor(positions, kFloat, "VEC3");
    FloatBox box;
    for (const glm::vec3& position : positions) box.add(position);
    json_["accessors"].back()["min"] = {box.low.x, box.low.y, box.low.z};
    json_["accessors"].back()["max"] = {box.high.x, box.high.y, box.high.z};
    return accessor;
  }

  /// They must outlive this. 65535 would mean a restart.
  std::size_t addIndices(std::span<const std::uint32_t> indices, std::size_t vertexCount) {
    if (vertexCount > UINT16_MAX) return addAccessor(indices, kUnsignedInt, "SCALAR");
    return addAccessor(shortIndices_.emplace_back(indices.begin(), indices.end()), kUnsignedShort,
                       "SCALAR");
  }

  std::size_t addView(std::string_view bytes) {
    parts_.push_back(bytes);
    const std::uint64_t offset =
        std::exchange(size_, size_ + bytes.size() + paddingOf(bytes.size()));
    json_["buffers"][0]["byteLength"] = size_;
    return append("bufferViews",
                  {{"buffer", 0}, {"byteOffset", offset}, {"byteLength", bytes.size()}});
  }

  template <class Items>
  std::size_t addAccessor(const Items& items, int componentType, std::string_view type) {
    const std::size_t view =
        addView({reinterpret_cast<const char*>(items.data()), items.size() * sizeof items[0]});
    json_["bufferViews"][view]["target"] = type == "SCALAR" ? kElementArrayBuffer : kArrayBuffer;
    return append("accessors", {{"bufferView", view},
                                {"componentType", componentType},
                                {"count", items.size()},
                                {"type", type}});
  }

  std::size_t addTexture(const std::string& png) {
    // Blocks get no mipmaps, which would mix pictures that only happen to be neighbours in the
    // atlas.
    json_["samplers"][0] = {{"magFilter", layout_.hasCharts ? kLinear : kNearest},
                            {"minFilter", layout_.hasCharts ? kTrilinear : kNearest},
                            {"wrapS", kClampToEdge},
                            {"wrapT", kClampToEdge}};
    const std::size_t image =
        append("images", {{"bufferView", addView(png)}, {"mimeType", "image/png"}});
    return append("textures", {{"sampler", 0}, {"source", image}});
  }

  std::size_t addMaterial(const MeshLayout::NamedMaterial& source,
                          std::span<const std::size_t> textures) {
    const auto& [opacity, emission, metal, roughness] = source.properties;
    Json material;
    Json& surface = material["pbrMetallicRoughness"];
    // glTF's default is a metal, which shows black where there is nothing to reflect.
    surface["metallicFactor"] = shortest(metal);
    if (roughness < 1) surface["roughnessFactor"] = shortest(roughness);
    if (!textures.empty()) surface["baseColorTexture"]["index"] = textures[0];
    if (textures.size() > 1) material["normalTexture"]["index"] = textures[1];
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

  const MeshLayout& layout_;
  std::span<const std::string> pngs_;
  std::deque<std::vector<std::uint16_t>> shortIndices_;
  std::deque<std::vector<glm::vec3>> colliderPositions_;
  Json json_;
  std::vector<std::string_view> parts_;
  std::uint64_t size_ = 0;
};

}  // namespace

void writeGlb(std::span<const Primitive> primitives, std::span<const std::string> pngs,
              const MeshLayout& layout, ByteSink& sink) {
  Document document(layout, pngs);
  for (std::size_t i = 0; i < primitives.size(); ++i) {
    if (!std::ranges::all_of(primitives[i].indices,
                             [](const auto& some) { return some.empty(); })) {
      document.addPrimitive(primitives[i], i);
    }
  }
  for (const MeshLayout::Collider& collider : layout.colliders) document.addCollider(collider);
  document.write(sink);
}

}  // namespace voxpipe::gltf
