#include "voxpipe/batch/recipe_identity.hpp"

#include "voxpipe/core/binary.hpp"

// Each struct is taken apart by a structured binding, which names all its members. So a new option
// does not compile until it is added here, and cannot be left out of the cache key by mistake.

namespace voxpipe::batch {
namespace {

/// Bytes that differ for any two sequences of values.
class Facts {
 public:
  template <class... Values>
  void add(const Values&... values) {
    (addOne(values), ...);
  }

  Hash hash() const { return hashOf(bytes_); }

 private:
  template <class Whole>
  requires std::is_integral_v<Whole> || std::is_enum_v<Whole>
  void addOne(Whole value) { appendBinary(bytes_, static_cast<std::int64_t>(value)); }
  void addOne(double value) { appendBinary(bytes_, value); }
  void addOne(const std::string& text) { appendBinary(bytes_, hashOf(text)); }
  void addOne(Color color) { appendBinary(bytes_, color); }
  void addOne(const Vec3& point) { add(point.x, point.y, point.z); }

  template <class Value>
  void addOne(const std::optional<Value>& value) {
    add(value.has_value());
    if (value) add(*value);
  }

  template <class Value>
  void addOne(const std::vector<Value>& values) {
    add(values.size());
    for (const Value& value : values) add(value);
  }

  void addOne(ChannelSet channels) {
    for (const Channel channel : kChannels) add(channels.has(channel));
  }

  void addOne(const Grid& grid) {
    const auto& [size, origin] = grid;
    add(size, origin);
  }

  void addOne(const WorldBox& box) {
    const auto& [low, high] = box;
    add(low, high);
  }

  void addOne(const BlockColor& block) {
    const auto& [color, name] = block;
    add(color, name);
  }

  void addOne(const VoxelizeOptions& options) {
    const auto& [grid, resolution, fill, channels, color, interior, filter, alphaCutoff, normals,
                 shard, maxSurface, progress, facing, close, warn, note, bounds] = options;
    add(grid, grid ? 0 : resolution, fill, channels, color, interior, filter, alphaCutoff, normals,
        shard.index, shard.count, maxSurface, facing, close, bounds);
  }

  /// The asset root may move. What it lets a source find shows in that source's own searches.
  void addOne(const api::SourceOptions& options) {
    const auto& [voxelize, texture, isZUp, isCloud, assetRoot, onDependency] = options;
    add(voxelize, isZUp, isCloud, texture.has_value());
    if (texture) add(texture->bytes);
  }

  void addOne(const api::TreeFileOptions& options) {
    const auto& [format, palette, blocks, dither, box] = options;
    add(palette, blocks, dither);
  }

  void addOne(const api::CoarsenOptions& options) {
    const auto& [levels, keep, enclose] = options;
    add(levels, keep, enclose);
  }

  void addOne(const api::HullOptions& options) {
    const auto& [count, vertices, boxes, engine] = options;
    add(count, vertices.value_or(api::kDefaultHullVertices), boxes, engine);
  }

  /// The options that stay optional here have defaults that depend on the tree.
  void addOne(const api::MeshRequest& request) {
    const auto& [style, colors, watertight, smoothing, shade, triangles, error, crease, textureSize,
                 normalMap, materials, hulls, scale, name, format, keepsTopology, fitsTree,
                 inWorld] = request;
    const bool isStyleOpen = !style && (triangles || error || fitsTree);
    add(isStyleOpen, keepsTopology, fitsTree, inWorld, style.value_or(MeshStyle::kGreedy), colors,
        watertight, smoothing.value_or(0), shade, triangles, error, crease, textureSize, normalMap,
        materials, hulls, scale);
  }

  std::string bytes_;
};

}  // namespace

Hash identityOf(const RecipeOptions& options) {
  const auto& [format, suffix, source, colors, lods, mesh] = options;
  Facts facts;
  facts.add(kResultVersion, format, suffix, source, colors, lods, mesh);
  return facts.hash();
}

}  // namespace voxpipe::batch
