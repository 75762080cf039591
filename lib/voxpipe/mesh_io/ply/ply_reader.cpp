#include <algorithm>
#include <cmath>

#include <glm/vec4.hpp>

#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/geometry/triangulate.hpp"
#include "voxpipe/mesh_io/common/color_range.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"
#include "voxpipe/mesh_io/ply/ply_data.hpp"

namespace voxpipe {
namespace {

using namespace ply;

enum Field {
  kX,
  kY,
  kZ,
  kNx,
  kNy,
  kNz,
  kU,
  kV,
  kRed,
  kGreen,
  kBlue,
  kAlpha,
  kSplatRed,
  kSplatGreen,
  kSplatBlue,
  kTexture,
  kIndices,
  kUvs,
  kOther
};

Field fieldOf(const Property& property) {
  static const std::map<std::string_view, Field> scalars{{"x", kX},
                                                         {"y", kY},
                                                         {"z", kZ},
                                                         {"nx", kNx},
                                                         {"ny", kNy},
                                                         {"nz", kNz},
                                                         {"u", kU},
                                                         {"v", kV},
                                                         {"s", kU},
                                                         {"t", kV},
                                                         {"texture_u", kU},
                                                         {"texture_v", kV},
                                                         {"texture_s", kU},
                                                         {"texture_t", kV},
                                                         {"red", kRed},
                                                         {"green", kGreen},
                                                         {"blue", kBlue},
                                                         {"alpha", kAlpha},
                                                         {"r", kRed},
                                                         {"g", kGreen},
                                                         {"b", kBlue},
                                                         {"diffuse_red", kRed},
                                                         {"diffuse_green", kGreen},
                                                         {"diffuse_blue", kBlue},
                                                         {"f_dc_0", kSplatRed},
                                                         {"f_dc_1", kSplatGreen},
                                                         {"f_dc_2", kSplatBlue},
                                                         {"texnumber", kTexture}};
  if (property.countType) {
    return property.name.starts_with("vertex_ind") ? kIndices
           : property.name == "texcoord"           ? kUvs
                                                   : kOther;
  }
  const auto found = scalars.find(property.name);
  return found == scalars.end() ? kOther : found->second;
}

/// Reads the items of one element in turn.
class Item {
 public:
  Item(const Element& element, Data& data) : element_(element), data_(data) {
    for (const Property& property : element.properties) {
      types_[fields_.emplace_back(fieldOf(property))] = property.type;
    }
  }

  bool has(Field field) const { return types_[field].has_value(); }
  double operator[](Field field) const { return numbers_[field]; }
  const std::vector<double>& list(Field field) const { return lists_[field - kIndices]; }

  void readNext() {
    for (std::size_t i = 0; i < fields_.size(); ++i) {
      const Property& property = element_.properties[i];
      if (!property.countType) {
        numbers_[fields_[i]] = data_.read(property.type);
        continue;
      }
      std::vector<double>& numbers = lists_[fields_[i] - kIndices];
      numbers.resize(data_.readCount(*property.countType));
      for (double& number : numbers) number = data_.read(property.type);
    }
    data_.endItem();
  }

  /// As written; a part that is missing is infinite.
  glm::vec4 color() const {
    const auto part = [&](Field field) {
      return has(field) ? finiteOrZero(numbers_[field]) : std::numeric_limits<float>::infinity();
    };
    return {part(kRed), part(kGreen), part(kBlue), part(kAlpha)};
  }

  /// That of a Gaussian splat, from the constant term of its spherical harmonics.
  Color splatColor() const {
    constexpr double kFirstHarmonic = 0.28209479177387814;
    const auto part = [&](Field field) {
      return toByte(0.5 + kFirstHarmonic * finiteOrZero(numbers_[field]));
    };
    return {part(kSplatRed), part(kSplatGreen), part(kSplatBlue)};
  }

  bool isFloat(Field field) const { return types_[field] >= Type::kFloat32; }

 private:
  const Element& element_;
  Data& data_;
  std::vector<Field> fields_;
  std::array<std::optional<Type>, kOther + 1> types_;
  std::array<double, kOther + 1> numbers_{};
  std::array<std::vector<double>, 3> lists_;
};

/// The colours of one element. Their range is guessed from the largest component, not from the
/// declared type, because scanners store values of 0 to 255 in floats and shorts.
class Colors {
 public:
  void reserve(std::size_t count) { written_.reserve(count); }

  void add(const Item& item) {
    written_.push_back(item.color());
    areFloats_ = item.isFloat(kRed);
    isAlphaFloat_ = item.isFloat(kAlpha);
  }

  std::vector<std::optional<Color>> scaled() const {
    glm::vec4 largest(0);
    for (std::size_t step = 0; const glm::vec4& color : written_) {
      throwIfCancelledAt(step++);
      for (int i = 0; i < 4; ++i) {
        if (!std::isinf(color[i])) largest[i] = std::max(largest[i], color[i]);
      }
    }
    const auto rangeOf = [](bool isFloat, float most) {
      return guessColorRange(most, isFloat ? ColorRange::kFraction : ColorRange::kByte,
                             ColorRange::kShort);
    };
    const ColorRange range = rangeOf(areFloats_, std::max({largest.r, largest.g, largest.b}));
    const ColorRange alphaRange = rangeOf(isAlphaFloat_, largest.a);
    std::vector<std::optional<Color>> colors;
    colors.reserve(written_.size());
    for (std::size_t step = 0; const glm::vec4& c : written_) {
      throwIfCancelledAt(step++);
      colors.emplace_back(scaledToColor(c, range, scaledToByte(c.a, alphaRange)));
    }
    return colors;
  }

 private:
  std::vector<glm::vec4> written_;
  bool areFloats_ = false;
  bool isAlphaFloat_ = false;
};

class PlyBuilder {
 public:
  PlyBuilder(Data& data, Assets& assets, const std::string& name)
      : data_(data), assets_(assets), name_(name) {
    for (const Element& element : data.elements()) {
      if (element.name == "vertex") vertexCount_ += element.count;
      if (element.name == "face" || element.name == "tristrips" || element.name == "edge") {
        isCloud_ &= element.count == 0;
      }
    }
  }

  Mesh read() && {
    mesh_.materials.clear();
    mesh_.positions.reserve(vertexCount_);
    if (isCloud_) assets_.declareCloud();
    for (const Element& element : data_.elements()) {
      Item item(element, data_);
      if (element.name == "vertex" && !(item.has(kX) && item.has(kY) && item.has(kZ))) {
        data_.fail("vertices need x, y and z");
      }
      if (element.name == "vertex" && item.has(kRed)) vertexColors_.reserve(vertexCount_);
      if (element.name == "vertex" && item.has(kNx)) mesh_.normals.reserve(vertexCount_);
      for (std::uint64_t i = 0; i < element.count && !element.properties.empty(); ++i) {
        throwIfCancelledAt(i);
        item.readNext();
        if (element.name == "vertex") addVertex(item);
        if (element.name == "face") addFace(item);
        if (element.name == "tristrips") addStrips(item);
      }
    }
    const std::size_t count = mesh_.positions.size();
    if (data_.hasMore()) {
      assets_.warn(name_ + ": data follows the elements that the header declares, and is ignored");
    }
    if (mesh_.colors.size() != count) mesh_.colors = vertexColors_.scaled();
    if (mesh_.colors.size() != count) mesh_.colors.clear();
    for (std::size_t i = 0; const std::optional<Color> color : faceColors_.scaled()) {
      mesh_.materials[i++].color = color.value_or(Color{});
    }
    if (mesh_.normals.size() == count) mesh_.triangleNormals = mesh_.triangles;
    if (!mesh_.triangleUvs.empty()) {
      mesh_.triangleUvs.resize(mesh_.triangles.size(), kNoCorners);
    } else if (vertexUvs_.size() == count) {
      mesh_.uvs = std::move(vertexUvs_);
      mesh_.triangleUvs = mesh_.triangles;
    }
    retriangulate(mesh_, fans_);
    return std::move(mesh_);
  }

 private:
  void addVertex(const Item& item) {
    const Vec3 position(item[kX], item[kY], item[kZ]);
    if (!std::isfinite(position.x + position.y + position.z)) {
      // A scanner writes such a point for a ray that hit nothing.
      if (isCloud_) return;
      data_.fail("a vertex is not finite");
    }
    mesh_.positions.push_back(position);
    if (item.has(kNx)) {
      mesh_.normals.emplace_back(finiteOrZero(item[kNx]), finiteOrZero(item[kNy]),
                                 finiteOrZero(item[kNz]));
    }
    if (item.has(kU)) vertexUvs_.emplace_back(finiteOrZero(item[kU]), finiteOrZero(item[kV]));
    if (item.has(kRed)) vertexColors_.add(item);
    if (isCloud_ && !item.has(kRed) && item.has(kSplatRed)) {
      mesh_.colors.emplace_back(item.splatColor());
    }
  }

  std::uint32_t vertexAt(double index) const {
    if (!(index >= 0 && index < static_cast<double>(vertexCount_)) || index != std::floor(index)) {
      data_.fail(fmt::format("a face uses vertex {}, but the file has {}", index, vertexCount_));
    }
    return static_cast<std::uint32_t>(index);
  }

  /// PLY has no materials; one stands for each pair of a face's colour and texture.
  std::uint32_t materialOf(const Item& item) {
    const glm::vec4 color = item.color();
    const std::vector<std::string>& textures = data_.textures();
    const bool isTextured =
        item[kTexture] >= 0 && item[kTexture] < static_cast<double>(textures.size());
    const std::size_t texture =
        isTextured ? static_cast<std::size_t>(item[kTexture]) : textures.size();
    const auto [entry, isNew] = materials_.try_emplace(
        {{color.r, color.g, color.b, color.a}, texture}, mesh_.materials.size());
    if (isNew) {
      mesh_.materials.emplace_back();
      faceColors_.add(item);
      if (isTextured && assets_.wantsTextures()) {
        assets_.addTextureFile(entry->second, Assets::Use::kColor, textures[texture],
                               assets_.folder(), name_);
      }
    }
    return entry->second;
  }

  void addFace(const Item& item) {
    const std::vector<double>& indices = item.list(kIndices);
    const std::vector<double>& uvs = item.list(kUvs);
    if (indices.size() < 3) return;
    const auto first = static_cast<std::uint32_t>(mesh_.triangles.size());
    for (std::size_t i = 2; i < indices.size(); ++i) {
      mesh_.triangles.push_back(
          {vertexAt(indices[0]), vertexAt(indices[i - 1]), vertexAt(indices[i])});
    }
    mesh_.triangleMaterials.resize(mesh_.triangles.size(), materialOf(item));
    if (indices.size() > 3) {
      fans_.push_back({first, static_cast<std::uint32_t>(indices.size() - 2)});
    }
    if (uvs.size() != 2 * indices.size()) return;

    mesh_.triangleUvs.resize(first, kNoCorners);
    const auto base = static_cast<std::uint32_t>(mesh_.uvs.size());
    for (std::uint32_t i = 0; i < indices.size(); ++i) {
      mesh_.uvs.emplace_back(finiteOrZero(uvs[2 * i]), finiteOrZero(uvs[2 * i + 1]));
      if (i >= 2) mesh_.triangleUvs.push_back({base, base + i - 1, base + i});
    }
  }

  /// An index of -1 starts a new strip.
  void addStrips(const Item& item) {
    Corners last{};
    std::size_t length = 0;
    for (const double index : item.list(kIndices)) {
      length = index == -1 ? 0 : length + 1;
      if (length > 0) last = {last[1], last[2], vertexAt(index)};
      if (length >= 3) {
        mesh_.triangles.push_back(length % 2 == 1 ? last : Corners{last[1], last[0], last[2]});
      }
    }
    mesh_.triangleMaterials.resize(mesh_.triangles.size(), materialOf(item));
  }

  Data& data_;
  Assets& assets_;
  const std::string& name_;
  std::uint64_t vertexCount_ = 0;
  bool isCloud_ = true;
  Mesh mesh_;
  std::vector<glm::vec2> vertexUvs_;
  Colors vertexColors_;
  Colors faceColors_;  // For each material.
  std::vector<Fan> fans_;
  std::map<std::pair<std::array<float, 4>, std::size_t>, std::uint32_t> materials_;
};

}  // namespace

bool looksLikePly(std::string_view start) { return toLower(takeWord(start)) == "ply"; }

Mesh readPly(ByteSource& source, Assets& assets) {
  std::string bytes = source.readAll();
  if (bytes.substr(0, bytes.find("end_header")).find("format binary_") == std::string::npos) {
    bytes = decodeText(std::move(bytes));
  }
  Data data(bytes, source.name());
  return PlyBuilder(data, assets, source.name()).read();
}

}  // namespace voxpipe
