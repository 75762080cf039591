#include "libexec/3mf/slicers.hpp"

#include <algorithm>

#include "libexec/3mf/xml.hpp"

namespace voxpipe::threemf {
namespace {

constexpr const char* kNotCut = "its negative parts are left out, and not cut from the rest";

/// Calls `visit(Object&, const Element&)` for each element inside the settings of an object.
template <class Visit>
void forEachSetting(Package& package, std::string_view entry, Model& root, const Visit& visit) {
  if (!package.has(entry)) return;
  auto object = root.objects.end();
  parseXml(package, entry, [&](const Element& element, std::string_view parent) {
    if (parent == "config") {
      object = root.objects.find(element.name() == "object" ? element.index("id", kNone) : kNone);
    } else if (object != root.objects.end()) {
      visit(object->second, element);
    }
  });
}

/// Bambu Studio and OrcaSlicer: a part is a component.
void dropParts(Package& package, Model& root, std::set<std::string>& warnings) {
  forEachSetting(
      package, "Metadata/model_settings.config", root, [&](Object& object, const Element& element) {
        const std::string_view role = element.text("subtype");
        if (element.name() != "part" || role.empty() || role == "normal_part") return;
        if (role == "negative_part") warnings.insert(kNotCut);
        const std::uint32_t id = element.index("id", kNone);
        std::erase_if(object.components, [&](const Reference& part) { return part.object == id; });
      });
}

/// PrusaSlicer: a volume is a range of triangles.
void dropVolumes(Package& package, Model& root, std::set<std::string>& warnings) {
  std::size_t first = 0;
  std::size_t last = 0;
  forEachSetting(
      package, "Metadata/Slic3r_PE_model.config", root,
      [&](Object& object, const Element& element) {
        if (element.name() == "volume") {
          first = element.index("firstid", kNone);
          last = element.index("lastid", 0);
        }
        if (element.text("key") != "volume_type" || element.text("value") == "ModelPart") {
          return;
        }
        if (element.text("value") == "NegativeVolume") warnings.insert(kNotCut);
        for (; first <= last && first < object.triangles.size(); ++first) {
          object.triangles[first].vertices = kNoCorners;
        }
      });
  for (auto& [id, object] : root.objects) {
    std::erase_if(object.triangles,
                  [](const Triangle& triangle) { return triangle.vertices == kNoCorners; });
  }
}

}  // namespace

void dropUnprinted(Package& package, Model& root, std::set<std::string>& warnings) {
  try {
    dropParts(package, root, warnings);
  } catch (const Error& error) {
    // Some versions do not escape the names in there.
    warnings.insert(std::string(error.what()) + "; any modifiers are taken for parts of the model");
  }
  dropVolumes(package, root, warnings);
}

}  // namespace voxpipe::threemf
