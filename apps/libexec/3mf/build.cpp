#include "libexec/3mf/build.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "libexec/3mf/looks.hpp"
#include "libexec/3mf/slicers.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::threemf {
namespace {

using scenes::Transform;

constexpr int kDeepestNesting = 256;
/// Each is a copy of a texture, laid over another colour.
constexpr std::size_t kMostLayeredImages = 16;

class Builder {
 public:
  explicit Builder(Package& package) : package_(package) {}

  scenes::Scene run() && {
    Model& root = modelAt(findRootModel(package_));
    dropUnprinted(package_, root, warnings_);
    Transform frame = scenes::kZUpToYUp;
    for (int axis = 0; axis < 3; ++axis) frame[axis] *= root.millimetres;
    for (const Reference& item : root.items) place(root, item, frame, 0);
    scene_.warnings.assign(warnings_.begin(), warnings_.end());
    return std::move(scene_);
  }

 private:
  Model& modelAt(const std::string& entry) {
    const auto [found, isNew] = models_.try_emplace(Package::keyOf(entry));
    if (isNew) found->second = parseModel(package_, entry);
    return found->second;
  }

  void place(const Model& from, const Reference& reference, const Transform& parent, int depth) {
    if (depth > kDeepestNesting) {
      throw Error(fmt::format("object {} contains itself, or components are nested over {} deep",
                              reference.object, kDeepestNesting));
    }
    const Model& model = reference.entry.empty() ? from : modelAt(reference.entry);
    const auto found = model.objects.find(reference.object);
    if (found == model.objects.end()) {
      throw Error(fmt::format("object {} is used but not defined", reference.object));
    }
    const Object& object = found->second;
    const Transform world = parent * reference.transform;
    countPlacement();
    if (!object.isShown) return;
    if (object.hasBeams) warnings_.insert("beam lattices are not read");
    if (object.hasSlices) {
      warnings_.insert("slices are not read, and the mesh beside them may be only a box");
    }
    for (const auto& [key, part] : partsOf(model, object)) {
      countPlacement();
      scene_.instances.push_back({world, part});
    }
    for (const Reference& component : object.components) place(model, component, world, depth + 1);
  }

  void countPlacement() {
    if (++placements_ <= scenes::kMaxInstances) return;
    throw Error(
        fmt::format("its scene is over the limit of {} placed meshes", scenes::kMaxInstances));
  }

  /// By their surface, and whether they have colours.
  using Parts = std::map<std::pair<std::uint32_t, bool>, std::size_t>;

  const Parts& partsOf(const Model& model, const Object& object) {
    const auto [entry, isNew] = parts_.try_emplace(&object);
    for (std::size_t i = 0; isNew && i < object.triangles.size(); ++i) {
      const Triangle& triangle = object.triangles[i];
      const std::array<Look, 3> looks = looksOf(model, triangle);
      const bool hasColors = looks[0].isPainted && looks[0].texture == nullptr;
      const std::uint32_t surface = surfaceOf(looks[0]);
      const std::size_t index =
          entry->second.try_emplace({surface, hasColors}, scene_.parts.size()).first->second;
      if (index == scene_.parts.size()) scene_.parts.emplace_back().surface = surface;
      scenes::Part& part = scene_.parts[index];
      for (int corner = 0; corner < 3; ++corner) {
        part.positions.push_back(object.vertices[triangle.vertices[corner]]);
        if (hasColors) part.colors.push_back(opaque(looks[corner].color));
        if (looks[0].texture != nullptr) part.uvs.push_back(looks[corner].uv);
      }
    }
    return entry->second;
  }

  static Color opaque(Color color) { return {color.r, color.g, color.b}; }

  std::array<Look, 3> looksOf(const Model& model, const Triangle& triangle) {
    std::array<Look, 3> looks;
    for (int corner = 0; corner < 3; ++corner) {
      const std::optional<Look> look = lookOf(model, triangle.group, triangle.properties[corner]);
      if (!look) {
        warnings_.insert(
            "some triangles use a material, colour or texture that is not defined; they are white");
        return {};
      }
      looks[corner] = *look;
    }
    return looks;
  }

  std::uint32_t surfaceOf(const Look& look) {
    const std::optional<std::uint32_t> image =
        look.texture != nullptr ? imageOf(look) : std::nullopt;
    const auto [entry, isNew] = surfaces_.try_emplace(
        {look.material, look.texture, image}, static_cast<std::uint32_t>(scene_.surfaces.size()));
    if (!isNew) return entry->second;
    scenes::Surface& surface = scene_.surfaces.emplace_back();
    surface.mayBeCutOut = false;
    if (look.material != nullptr) {
      const Color color = look.material->color;
      surface.name = look.material->name;
      surface.color = opaque(color);
      // What is printed is there, and some writers leave alpha at zero.
      if (color.a > 0) surface.properties.opacity = static_cast<float>(color.a) / 255;
    }
    if (look.finish != nullptr) {
      surface.properties.metal = look.finish->metal;
      surface.properties.roughness = look.finish->roughness;
    }
    if (image) {
      surface.colorMap = {look.texture->entry, image, {}};
      surface.colorMap.mapping.wrapU = look.texture->wrapU;
      surface.colorMap.mapping.wrapV = look.texture->wrapV;
    }
    return entry->second;
  }

  std::optional<std::uint32_t> fileOf(const TextureFile& texture) {
    const auto [entry, isNew] = files_.try_emplace(&texture);
    if (!isNew) return entry->second;
    if (!package_.has(texture.entry)) {
      warnings_.insert(fmt::format("texture {}: not in the archive; using the material's colour",
                                   excerpt(texture.entry)));
      return std::nullopt;
    }
    entry->second = static_cast<std::uint32_t>(scene_.images.size());
    package_.read(texture.entry, [&bytes = scene_.images.emplace_back()](std::string_view more) {
      bytes += more;
    });
    return entry->second;
  }

  /// The texture, with what lies beneath it showing through.
  std::optional<std::uint32_t> imageOf(const Look& look) {
    const std::optional<std::uint32_t> file = fileOf(*look.texture);
    const Color beneath = opaque(look.color);
    const bool showsThrough =
        look.textureMultiplies ? beneath != Color{} : look.material != nullptr || look.isPainted;
    if (!file || !showsThrough) return file;
    const auto key = std::tuple(*file, toHex(beneath), look.textureMultiplies);
    if (const auto found = layered_.find(key); found != layered_.end()) return found->second;
    if (layered_.size() == kMostLayeredImages) return file;
    std::uint32_t& result = layered_[key] = *file;
    try {
      Image image = decodeImage(scene_.images[*file], look.texture->entry, std::size_t{1} << 24);
      for (Color& pixel : image.pixels) pixel = layered(beneath, pixel, look.textureMultiplies);
      scene_.images.push_back(encodePng(image));
      result = static_cast<std::uint32_t>(scene_.images.size() - 1);
    } catch (const Error&) {
      // The caller decodes the file as it is, and warns if that fails too.
      return file;
    }
    return result;
  }

  Package& package_;
  scenes::Scene scene_;
  std::set<std::string> warnings_;
  std::size_t placements_ = 0;
  std::map<std::string, Model> models_;
  std::map<const Object*, Parts> parts_;
  std::map<std::tuple<const Property*, const TextureFile*, std::optional<std::uint32_t>>,
           std::uint32_t>
      surfaces_;
  std::map<const TextureFile*, std::optional<std::uint32_t>> files_;
  std::map<std::tuple<std::uint32_t, std::string, bool>, std::uint32_t> layered_;
};

}  // namespace

scenes::Scene build(Package& package) { return Builder(package).run(); }

}  // namespace voxpipe::threemf
