#include "voxpipe/mesh_io/scenes/scene.hpp"

#include "voxpipe/core/binary.hpp"

namespace voxpipe::scenes {
namespace {

constexpr std::string_view kMagic = "voxpipe scene 1\n";
constexpr std::uint32_t kNoImage = UINT32_MAX;

class Writer {
 public:
  explicit Writer(ByteSink& sink) : sink_(sink) {}

  template <class... T>
  void values(const T&... each) {
    (sink_.write(bytesOf(each)), ...);
  }

  void bytes(std::string_view content) {
    values(std::uint64_t{content.size()});
    sink_.write(content);
  }

  void item(const std::string& text) { bytes(text); }

  void item(const Map& map) {
    const Texture& mapping = map.mapping;
    bytes(map.name);
    values(map.image.value_or(kNoImage), mapping.uAxis, mapping.vAxis, mapping.offset,
           static_cast<std::uint8_t>(mapping.wrapU), static_cast<std::uint8_t>(mapping.wrapV));
  }

  void item(const Surface& surface) {
    bytes(surface.name);
    values(surface.color, surface.emission, surface.properties, surface.mayBeCutOut);
    for (const Map* map : {&surface.colorMap, &surface.opacityMap, &surface.emissionMap}) {
      item(*map);
    }
  }

  void item(const Part& part) {
    values(part.surface);
    bytes(bytesOf(part.positions));
    bytes(bytesOf(part.normals));
    bytes(bytesOf(part.uvs));
    bytes(bytesOf(part.colors));
  }

  template <class T>
  void list(const std::vector<T>& items) {
    values(std::uint64_t{items.size()});
    for (const T& each : items) item(each);
  }

 private:
  ByteSink& sink_;
};

class SceneParser {
 public:
  explicit SceneParser(std::string_view bytes) : reader_(bytes, "the helper's reply is damaged") {}

  Scene run() && {
    require(reader_.take(kMagic.size()) == kMagic, "it is no scene, or of another version");
    list(scene_.warnings);
    list(scene_.images);
    list(scene_.surfaces);
    list(scene_.parts);
    array(scene_.instances);
    for (const Instance& instance : scene_.instances) {
      require(instance.part < scene_.parts.size(), "an instance has no part");
    }
    require(reader_.remaining() == 0, "data follows its end");
    return std::move(scene_);
  }

 private:
  void require(bool holds, std::string_view cause) const {
    if (!holds) reader_.fail(cause);
  }

  template <class... T>
  void values(T&... each) {
    ((each = reader_.read<T>()), ...);
  }

  std::string_view bytes() { return reader_.take(reader_.read<std::uint64_t>()); }

  template <class T>
  void array(std::vector<T>& items) {
    const std::string_view content = bytes();
    require(content.size() % sizeof(T) == 0, "an array has a broken length");
    items.resize(content.size() / sizeof(T));
    if (!items.empty()) {
      std::memcpy(static_cast<void*>(items.data()), content.data(), content.size());
    }
  }

  void item(std::string& text) { text = bytes(); }

  void item(Map& map) {
    Texture& mapping = map.mapping;
    item(map.name);
    if (const auto image = reader_.read<std::uint32_t>(); image != kNoImage) {
      require(image < scene_.images.size(), "a map has no image");
      map.image = image;
    }
    values(mapping.uAxis, mapping.vAxis, mapping.offset);
    for (Wrap* wrap : {&mapping.wrapU, &mapping.wrapV}) {
      *wrap = static_cast<Wrap>(reader_.read<std::uint8_t>());
      require(*wrap <= Wrap::kMirror, "a map has an unknown wrap");
    }
  }

  void item(Surface& surface) {
    item(surface.name);
    values(surface.color, surface.emission, surface.properties);
    require(surface.properties.isValid(), "a material's properties are out of range");
    surface.mayBeCutOut = reader_.read<std::uint8_t>() != 0;
    for (Map* map : {&surface.colorMap, &surface.opacityMap, &surface.emissionMap}) item(*map);
  }

  void item(Part& part) {
    values(part.surface);
    require(part.surface < scene_.surfaces.size(), "a part has no material");
    array(part.positions);
    require(part.positions.size() % 3 == 0, "a triangle is incomplete");
    const auto attribute = [&](auto& items) {
      array(items);
      require(items.empty() || items.size() == part.positions.size(), "arrays of unequal length");
    };
    attribute(part.normals);
    attribute(part.uvs);
    attribute(part.colors);
  }

  template <class T>
  void list(std::vector<T>& items) {
    for (auto left = reader_.read<std::uint64_t>(); left > 0; --left) item(items.emplace_back());
  }

  BinaryReader reader_;
  Scene scene_;
};

}  // namespace

void writeScene(const Scene& scene, ByteSink& sink) {
  sink.write(kMagic);
  Writer writer(sink);
  writer.list(scene.warnings);
  writer.list(scene.images);
  writer.list(scene.surfaces);
  writer.list(scene.parts);
  writer.bytes(bytesOf(scene.instances));
}

Scene parseScene(std::string_view bytes) { return SceneParser(bytes).run(); }

}  // namespace voxpipe::scenes
