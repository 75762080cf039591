#include "voxpipe/mesh_io/gltf/gltf_document.hpp"

#include <algorithm>
#include <climits>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::gltf {
namespace {

/// An accessor without a buffer view is all zeros, so nothing in the file bounds its count.
constexpr std::size_t kMaxZeroElements = std::size_t{1} << 22;

template <class T>
double componentAt(std::string_view bytes, bool isNormalized) {
  const auto value = static_cast<double>(fromBytes<T>(bytes));
  if (!isNormalized || std::is_floating_point_v<T>) return value;
  return std::max(value / static_cast<double>(std::numeric_limits<T>::max()), -1.0);
}

struct Component {
  int type;
  std::size_t size;
  double (*read)(std::string_view bytes, bool isNormalized);
};

constexpr std::array kComponents{
    Component{TINYGLTF_COMPONENT_TYPE_BYTE, 1, componentAt<std::int8_t>},
    Component{TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE, 1, componentAt<std::uint8_t>},
    Component{TINYGLTF_COMPONENT_TYPE_SHORT, 2, componentAt<std::int16_t>},
    Component{TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT, 2, componentAt<std::uint16_t>},
    Component{TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT, 4, componentAt<std::uint32_t>},
    Component{TINYGLTF_COMPONENT_TYPE_FLOAT, 4, componentAt<float>},
};

}  // namespace

const tinygltf::Value& member(const tinygltf::Value& object, const std::string& key) {
  static const tinygltf::Value none;
  return object.IsObject() ? object.Get(key) : none;
}

const tinygltf::Value& extension(const tinygltf::ExtensionMap& extensions,
                                 const std::string& name) {
  const auto found = extensions.find(name);
  return found == extensions.end() ? member({}, name) : found->second;
}

Document::Document(ByteSource& source, Assets& assets)
    : name_(source.name()),
      assets_(assets),
      container_(openContainer(source.readAll(), name_, assets)) {
  inputBytes_ = source.offset();
  const std::string json = std::move(container_.sceneJson);
  if (json.size() > UINT_MAX) fail("its JSON is over the limit of 4 GiB", ErrorKind::kLimit);
  std::string error;
  std::string warning;
  if (!tinygltf::TinyGLTF().LoadASCIIFromString(&model_, &error, &warning, json.data(),
                                                static_cast<unsigned>(json.size()), "") ||
      // It drops a primitive that it cannot parse, and only says so here.
      error.find("Primitive") != std::string::npos) {
    std::string_view lines = error;
    fail(fmt::format("not valid glTF: {}", takeLine(lines)));
  }
  unpackMeshopt();
  unpackDraco();
}

void Document::fail(std::string_view cause, ErrorKind kind) const {
  throw Error(kind, fmt::format("{}: {}", name_, cause));
}

void Document::failMissing(std::string_view what, int index) const {
  fail(fmt::format("it refers to {} {}, which it does not have", what, index));
}

std::string Document::fileOf(const std::string& uri) {
  const std::string path = pathOfUri(uri);
  const bool isLiteral = path != uri && !assets_.exists(path, assets_.folder()) &&
                         assets_.exists(uri, assets_.folder());
  return isLiteral ? uri : path;
}

std::string_view Document::buffer(int index) {
  const std::string& uri = at(container_.buffers, index, "buffer").uri;
  if (uri.empty() && index > 0) fail(fmt::format("buffer {} has no URI", index));
  if (uri.empty()) return container_.binaryChunk;
  std::shared_ptr<const std::string>& bytes = buffers_[index];
  if (!bytes && isDataUri(uri)) {
    bytes = std::make_shared<std::string>(decodeDataUri(uri));
  } else if (!bytes) {
    const auto [path, problem, searched] = assets_.find(fileOf(uri), assets_.folder());
    if (!problem.empty()) fail(fmt::format("buffer {}: {}", excerpt(uri), problem));
    auto& file = files_[std::filesystem::weakly_canonical(path)];
    if (!file) {
      file = std::make_shared<std::string>(ByteSource::openRegularFile(path)->readAll());
      inputBytes_ += file->size();
    }
    bytes = file;
  }
  return *bytes;
}

std::string_view Document::partOfBuffer(int index, std::size_t offset, std::size_t length,
                                        int view) {
  const std::string_view bytes = buffer(index);
  if (offset > bytes.size() || length > bytes.size() - offset) {
    fail(fmt::format("truncated: buffer view {} runs past the {} bytes of its buffer", view,
                     bytes.size()));
  }
  return bytes.substr(offset, length);
}

std::string_view Document::bufferView(int index) {
  const tinygltf::BufferView& view = at(model_.bufferViews, index, "buffer view");
  const auto unpacked = unpackedViews_.find(index);
  return unpacked != unpackedViews_.end()
             ? unpacked->second
             : partOfBuffer(view.buffer, view.byteOffset, view.byteLength, index);
}

std::vector<double> Document::readNumbers(const Layout& layout) {
  const auto* component = std::ranges::find(kComponents, layout.componentType, &Component::type);
  if (component == kComponents.end()) {
    fail(fmt::format("unknown component type {}", layout.componentType));
  }
  if (layout.count == 0) return {};
  const std::string_view bytes = bufferView(layout.bufferView);
  const std::size_t size = component->size * layout.width;
  const std::size_t stride = std::max(model_.bufferViews[layout.bufferView].byteStride, size);
  if (layout.offset > bytes.size() || size > bytes.size() - layout.offset ||
      layout.count - 1 > (bytes.size() - layout.offset - size) / stride) {
    fail(fmt::format("an accessor of {} elements runs past the end of buffer view {}", layout.count,
                     layout.bufferView));
  }
  std::vector<double> values;
  values.reserve(layout.count * layout.width);
  for (std::size_t element = 0; element < layout.count; ++element) {
    throwIfCancelledAt(element);
    for (std::size_t i = 0; i < layout.width; ++i) {
      values.push_back(
          component->read(bytes.substr(layout.offset + element * stride + i * component->size),
                          layout.isNormalized));
    }
  }
  return values;
}

Numbers Document::attribute(const std::map<std::string, int>& attributes, const std::string& name,
                            std::size_t width, std::size_t count) {
  const auto found = attributes.find(name);
  if (found == attributes.end()) return {};
  Numbers numbers = accessor(found->second, width);
  if (numbers.count != count) {
    fail(fmt::format("{} has {} elements for {} vertices", name, numbers.count, count));
  }
  return numbers;
}

Numbers Document::accessor(int index, std::size_t width) {
  const tinygltf::Accessor& source = at(model_.accessors, index, "accessor");
  const int actualWidth = tinygltf::GetNumComponentsInType(static_cast<std::uint32_t>(source.type));
  if (actualWidth < static_cast<int>(width) || actualWidth > std::max(4, static_cast<int>(width))) {
    fail(fmt::format("accessor {} has the wrong type", index));
  }
  Numbers numbers{source.count, static_cast<std::size_t>(actualWidth), {}};
  if (source.bufferView >= 0) {
    numbers.values = readNumbers({source.bufferView, source.byteOffset, source.componentType,
                                  source.count, numbers.width, source.normalized});
  } else if (source.count > kMaxZeroElements) {
    fail(fmt::format("accessor {} has no data and {} elements, over the limit of {}", index,
                     source.count, kMaxZeroElements),
         ErrorKind::kLimit);
  }
  numbers.values.resize(numbers.count * numbers.width);
  if (!source.sparse.isSparse) return numbers;

  const auto& sparse = source.sparse;
  const auto count = static_cast<std::size_t>(sparse.count);
  if (count > numbers.count) fail(fmt::format("accessor {} has too many sparse elements", index));
  const std::vector<double> places =
      readNumbers({sparse.indices.bufferView, static_cast<std::size_t>(sparse.indices.byteOffset),
                   sparse.indices.componentType, count, 1, false});
  const std::vector<double> values =
      readNumbers({sparse.values.bufferView, static_cast<std::size_t>(sparse.values.byteOffset),
                   source.componentType, count, numbers.width, source.normalized});
  for (std::size_t i = 0; i < count; ++i) {
    if (!(places[i] >= 0 && places[i] < static_cast<double>(numbers.count))) {
      fail(fmt::format("accessor {} has a sparse index out of range", index));
    }
    std::copy_n(&values[i * numbers.width], numbers.width,
                &numbers.values[static_cast<std::size_t>(places[i]) * numbers.width]);
  }
  return numbers;
}

}  // namespace voxpipe::gltf
