#include "libexec/3mf/model.hpp"

#include <algorithm>

#include "libexec/3mf/xml.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::threemf {
namespace {

using Kind = Group::Kind;

double millimetresOf(const Element& model) {
  static const std::map<std::string_view, double> kUnits{
      {"", 1},        {"micron", 0.001}, {"millimeter", 1}, {"centimeter", 10},
      {"inch", 25.4}, {"foot", 304.8},   {"meter", 1000}};
  const auto found = kUnits.find(toLower(model.text("unit")));
  if (found == kUnits.end()) model.fail("unit", "a unit of 3MF");
  return found->second;
}

Reference referenceOf(const Element& element) {
  Reference reference{element.index("objectid"), std::string(element.text("path")),
                      scenes::Transform(1)};
  const std::vector<double> numbers = element.numbers("transform");
  if (!numbers.empty() && numbers.size() != 12) element.fail("transform", "12 numbers");
  for (int i = 0; i < std::ssize(numbers); ++i) reference.transform[i / 3][i % 3] = numbers[i];
  return reference;
}

/// #RRGGBB or #RRGGBBAA; white if it is left out.
Color colorOf(const Element& element, std::string_view attribute) {
  const std::string_view text = element.text(attribute);
  if (text.empty()) return {};
  const std::optional<Color> color = parseColor(text.substr(0, 7));
  const std::optional<Color> tail = text.size() == 9 ? parseColor(text.substr(3)) : Color{};
  if (!color || !tail) element.fail(attribute, "a colour");
  return {color->r, color->g, color->b, tail->b};
}

Wrap wrapOf(std::string_view style) {
  if (style == "clamp" || style == "none") return Wrap::kClamp;
  return style == "mirror" ? Wrap::kMirror : Wrap::kRepeat;
}

std::optional<Group> groupOf(const Element& element) {
  const std::string_view name = element.name();
  if (name == "basematerials") {
    return Group{Kind::kMaterials, element.index("displaypropertiesid", kNone)};
  }
  if (name == "colorgroup") return Group{Kind::kColors};
  if (name == "texture2dgroup") return Group{Kind::kUvs, element.index("texid", kNone)};
  if (name == "pbmetallicdisplayproperties") return Group{Kind::kFinishes};
  if (name == "compositematerials") {
    return Group{Kind::kMixtures, element.index("matid", kNone), element.indices("matindices")};
  }
  if (name != "multiproperties") return std::nullopt;
  Group group{Kind::kLayers, kNone, element.indices("pids")};
  for (std::string_view methods = element.text("blendmethods"); !methods.empty();) {
    group.multiplies.push_back(takeWord(methods) == "multiply");
  }
  group.multiplies.resize(group.members.size());
  return group;
}

std::optional<Property> readProperty(const Element& element) {
  const std::string_view name = element.name();
  const auto fraction = [&](std::string_view attribute, double fallback) {
    return static_cast<float>(
        std::clamp(parseLocalNumber(element.text(attribute)).value_or(fallback), 0.0, 1.0));
  };
  if (name == "base") {
    return Property{std::string(element.text("name")), colorOf(element, "displaycolor")};
  }
  if (name == "color") return Property{.color = colorOf(element, "color")};
  if (name == "tex2coord") return Property{.uv = Vec2(element.number("u"), element.number("v"))};
  if (name == "composite") return Property{.shares = element.numbers("values")};
  if (name == "multi") return Property{.layers = element.indices("pindices")};
  if (name != "pbmetallic") return std::nullopt;
  return Property{.metal = fraction("metallicness", 0), .roughness = fraction("roughness", 1)};
}

class Parser {
 public:
  Model run(Package& package, std::string_view entry) && {
    parseXml(package, entry, [&](const Element& element, std::string_view parent) {
      if (parent.empty()) {
        if (element.name() != "model") throw Error("it is not a 3MF model");
        model_.millimetres = millimetresOf(element);
      } else if (parent == "resources") {
        openResource(element);
      } else if (parent == "build" && element.name() == "item") {
        model_.items.push_back(referenceOf(element));
      } else if (object_ != nullptr) {
        addToObject(element);
      } else if (group_ != nullptr) {
        if (std::optional<Property> property = readProperty(element)) {
          group_->properties.push_back(std::move(*property));
        }
      }
    });
    return std::move(model_);
  }

 private:
  void openResource(const Element& element) {
    object_ = nullptr;
    group_ = nullptr;
    if (element.name() == "object") {
      object_ = &(model_.objects[element.index("id")] = {});
      object_->isShown = element.text("type") != "support" && element.text("type") != "other";
      object_->hasSlices = !element.text("slicestackid").empty();
      objectGroup_ = element.index("pid", kNone);
      objectProperty_ = element.index("pindex", 0);
    } else if (element.name() == "texture2d") {
      model_.textures[element.index("id")] = {std::string(element.text("path")),
                                              wrapOf(element.text("tilestyleu")),
                                              wrapOf(element.text("tilestylev"))};
    } else if (std::optional<Group> group = groupOf(element)) {
      group_ = &(model_.groups[element.index("id")] = std::move(*group));
    }
  }

  void addToObject(const Element& element) {
    if (element.name() == "vertex") {
      object_->vertices.push_back({element.number("x"), element.number("y"), element.number("z")});
    } else if (element.name() == "triangle") {
      addTriangle(element);
    } else if (element.name() == "component") {
      object_->components.push_back(referenceOf(element));
    } else if (element.name() == "beam") {
      object_->hasBeams = true;
    }
  }

  void addTriangle(const Element& element) {
    const Corners vertices{element.index("v1"), element.index("v2"), element.index("v3")};
    if (std::ranges::max(vertices) >= object_->vertices.size()) {
      throw Error(fmt::format("a triangle uses vertex {}, but its mesh has {}",
                              std::ranges::max(vertices), object_->vertices.size()));
    }
    const std::uint32_t first = element.index("p1", kNone);
    if (first == kNone) {
      object_->triangles.push_back(
          {vertices, objectGroup_, {objectProperty_, objectProperty_, objectProperty_}});
    } else {
      object_->triangles.push_back(
          {vertices,
           element.index("pid", objectGroup_),
           {first, element.index("p2", first), element.index("p3", first)}});
    }
  }

  Model model_;
  // The resource that is open.
  Object* object_ = nullptr;
  Group* group_ = nullptr;
  std::uint32_t objectGroup_ = kNone;
  std::uint32_t objectProperty_ = 0;
};

}  // namespace

std::string findRootModel(Package& package) {
  std::string entry;
  if (package.has("_rels/.rels")) {
    parseXml(package, "_rels/.rels", [&](const Element& element, std::string_view /*parent*/) {
      if (entry.empty() && element.text("Type").ends_with("/3dmodel")) {
        entry = element.text("Target");
      }
    });
  }
  if (!entry.empty()) return entry;
  if (package.has("3D/3dmodel.model")) return "3D/3dmodel.model";
  throw Error("it is a ZIP archive, but no 3MF; unpack it, and give the model that is inside");
}

Model parseModel(Package& package, std::string_view entry) { return Parser().run(package, entry); }

}  // namespace voxpipe::threemf
