#include "voxpipe/mesh_io/gltf/gltf_container.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include <nlohmann/json.hpp>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/mesh_io/gltf/gltf_extensions.hpp"

namespace voxpipe::gltf {
namespace {

constexpr int kMaxJsonDepth = 64;

/// Returns the JSON chunk.
std::string splitGlb(std::string_view bytes, const std::string& name, Container& container) {
  BinaryReader file(bytes, name);
  file.take(4);
  if (const auto version = file.read<std::uint32_t>(); version != 2) {
    file.fail(fmt::format("GLB version {} is not read; export as glTF 2.0", version),
              ErrorKind::kUnsupported);
  }
  BinaryReader chunks = file.part(std::max(file.read<std::uint32_t>(), 12U) - 12);
  std::string json;
  while (chunks.remaining() > 0) {
    const auto length = chunks.read<std::uint32_t>();
    const std::string_view type = chunks.take(4);
    const std::string_view content = chunks.take(length);
    if (type == "JSON") json = content.substr(0, content.find('\0'));
    if (type.starts_with("BIN")) container.binaryChunk = content;
  }
  return json;
}

/// Copying or printing a JSON value recurses, so the depth is checked before there is one.
void checkDepth(std::string_view json, const std::string& name) {
  int depth = 0;
  bool isInString = false;
  for (std::size_t i = 0; i < json.size(); ++i) {
    if (json[i] == '"') isInString = !isInString;
    if (isInString) {
      i += json[i] == '\\' ? 1 : 0;
    } else if (json[i] == ']' || json[i] == '}') {
      depth = std::max(depth - 1, 0);
    } else if ((json[i] == '[' || json[i] == '{') && ++depth > kMaxJsonDepth) {
      failAtOffset(name, i,
                   fmt::format("the JSON is nested deeper than the limit of {}", kMaxJsonDepth),
                   ErrorKind::kLimit);
    }
  }
}

/// tinygltf drops, without a word, an index written as 2.0 and an array with a null in it.
void normalise(Json& value, const std::string& name) {
  if (value.is_number_float() && std::abs(value.get<double>()) < 0x1p53 &&
      value.get<double>() == std::floor(value.get<double>())) {
    value = value.get<std::int64_t>();
  }
  if (!value.is_structured()) return;
  if (value.is_object()) {
    value.erase("extras");
    for (const char* key : {"matrix", "translation", "rotation", "scale"}) {
      const auto found = value.find(key);
      if (found != value.end() && found->is_array() &&
          !std::all_of(found->begin(), found->end(), std::mem_fn(&Json::is_number))) {
        throw Error(fmt::format("{}: a {} has a part that is not a number", name, key));
      }
    }
    if (const auto factor = value.find("baseColorFactor");
        factor != value.end() && factor->size() == 3) {
      factor->push_back(1);
    }
  }
  for (Json& inner : value) normalise(inner, name);
}

std::vector<Resource> resourcesIn(const Json& root, const char* key) {
  std::vector<Resource> resources;
  for (const Json& item : root.value(key, Json::array())) {
    resources.push_back({item.value("uri", ""), item.value("bufferView", -1)});
  }
  return resources;
}

}  // namespace

Container openContainer(std::string bytes, const std::string& name, Assets& assets) {
  Container container;
  const std::string text = toValidUtf8(
      decodeText(bytes.starts_with("glTF") ? splitGlb(bytes, name, container) : std::move(bytes)));
  checkDepth(text, name);
  try {
    Json root = Json::parse(text);
    normalise(root, name);
    checkFeatures(root, name, assets);
    container.meshoptViews = listMeshoptViews(root, name);
    container.dracoViews = makeRoomForDraco(root);
    container.buffers = resourcesIn(root, "buffers");
    container.images = resourcesIn(root, "images");
    Json scene = Json::object();
    for (const char* key : {"asset", "scene", "scenes", "nodes", "meshes", "accessors",
                            "bufferViews", "materials", "textures", "samplers", "skins"}) {
      if (root.contains(key)) scene[key] = std::move(root[key]);
    }
    container.sceneJson = scene.dump();
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    throw Error(fmt::format("{}: not valid glTF: {}", name, what.substr(what.find("] ") + 2, 200)));
  }
  return container;
}

std::string decodeDataUri(std::string_view uri) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  constexpr std::string_view kMarker = ";base64,";
  const std::size_t marker = uri.find(kMarker);
  if (marker == std::string::npos) return pathOfUri(uri.substr(uri.find(',') + 1));

  std::array<int, 256> valueOf{};
  valueOf.fill(-1);
  for (int i = 0; i < 64; ++i) valueOf[static_cast<unsigned char>(kDigits[i])] = i;
  std::string bytes;
  std::uint32_t bits = 0;
  int bitCount = 0;
  for (const unsigned char digit : uri.substr(marker + kMarker.size())) {
    if (valueOf[digit] < 0) continue;
    bits = bits << 6 | static_cast<std::uint32_t>(valueOf[digit]);
    bitCount += 6;
    if (bitCount >= 8) bytes += static_cast<char>(bits >> (bitCount -= 8));
  }
  return bytes;
}

std::string pathOfUri(std::string_view uri) {
  std::string path;
  while (!uri.empty()) {
    unsigned char byte = 0;
    const bool isEscape = uri.size() >= 3 && uri[0] == '%' &&
                          std::from_chars(&uri[1], &uri[1] + 2, byte, 16).ptr == &uri[1] + 2;
    path += isEscape ? static_cast<char>(byte) : uri[0];
    uri.remove_prefix(isEscape ? 3 : 1);
  }
  return path;
}

}  // namespace voxpipe::gltf
