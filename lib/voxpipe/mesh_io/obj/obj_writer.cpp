#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/mesh_io/common/mesh_writers.hpp"
#include "voxpipe/mesh_io/obj/mtl_writer.hpp"

namespace voxpipe {
namespace {

/// Writes numbers with a fixed count of decimals, less the zeros at the end.
class Decimals {
 public:
  explicit Decimals(int count)
      : count_(count), scale_(std::pow(10.0, std::min(count, kMostExact))) {}

  void append(std::string& text, double number) const {
    std::array<char, 48> buffer{' '};
    char* const limit = buffer.data() + buffer.size();
    const double scaled = std::abs(number) * scale_;
    if (count_ > kMostExact || !(scaled < 1e18)) {
      text.append(buffer.data(), std::to_chars(&buffer[1], limit, number).ptr);
      return;
    }
    std::uint64_t digits = (static_cast<std::uint64_t>(2 * scaled) + 1) / 2;
    const bool isNegative = number < 0 && digits != 0;
    int decimals = count_;
    for (; decimals > 0 && digits % 10 == 0; --decimals) digits /= 10;
    char* at = limit;
    for (int place = 0; digits != 0 || place <= decimals; ++place, digits /= 10) {
      if (place == decimals && place > 0) *--at = '.';
      *--at = static_cast<char>('0' + digits % 10);
    }
    if (isNegative) *--at = '-';
    *--at = ' ';
    text.append(at, limit);
  }

 private:
  /// The largest power of ten that a double holds exactly.
  static constexpr int kMostExact = 22;
  int count_;
  double scale_;
};

/// Enough for a millionth of the finest detail.
int decimalsFor(double detail) {
  int decimals = 6;
  while (detail < 1 && decimals < 32) {
    detail *= 10;
    ++decimals;
  }
  return decimals;
}

/// The distinct values of a chunk's corners, and for each corner in turn its place among them.
template <class Item>
struct CornerList {
  void add(const Item& item) {
    const auto [place, isNew] = places.try_emplace(std::bit_cast<Key>(item), distinct.size());
    if (isNew) distinct.push_back(item);
    numbers.push_back(place->second);
  }

  using Key = std::array<std::uint32_t, sizeof(Item) / 4>;
  struct Hash {
    std::size_t operator()(const Key& key) const {
      return (key[0] * std::uint64_t{0x9e3779b97f4a7c15} + key[1]) * 0xc2b2ae3d27d4eb4f +
             key.back();
    }
  };

  std::unordered_map<Key, std::uint32_t, Hash> places;
  std::vector<Item> distinct;
  std::vector<std::uint32_t> numbers;
  std::uint64_t first = 0;  // In the file.
};

struct ChunkLists {
  ChunkLists() = default;
  explicit ChunkLists(const MeshChunk& chunk) {
    for (std::size_t i = 0; i < chunk.atlasUvs.size(); ++i) {
      for (int corner = 0; corner < cornerCount(chunk.faces[i]); ++corner) {
        uvs.add(chunk.atlasUvs[i][corner]);
      }
    }
    for (const glm::vec2& uv : chunk.cornerUvs) uvs.add(uv);
    for (const glm::vec3& normal : chunk.cornerNormals) normals.add(normal);
    uvs.places = {};
    normals.places = {};
  }

  CornerList<glm::vec2> uvs;
  CornerList<glm::vec3> normals;
};

class ObjWriter final : public MeshSink {
 public:
  explicit ObjWriter(const MeshOutput& output)
      : output_(output), sink_(output.files.create(output.path)) {}

  void begin(const MeshLayout& layout) override {
    layout_ = &layout;
    materials_ = objMaterialsOf(layout);
    sink_.write("# voxpipe\n");
    sink_.endOnFailureWith("\nv the-writer-failed-here\n");
    if (!materials_.empty() && isOrdinaryOutput(output_.path)) {
      sink_.write(fmt::format("mtllib {}\n", writeMtl(layout, output_)));
    } else if (!layout.atlases.empty()) {
      throw Error(ErrorKind::kInvalidOption,
                  "an OBJ with a texture needs a file name, to put its MTL and PNG beside");
    }
    if (!layout.name.empty()) sink_.write(fmt::format("o {}\n", objName(layout.name)));
  }

  void add(std::span<const MeshChunk> chunks) override {
    std::vector<ChunkLists> lists(chunks.size());
    parallelFor(chunks.size(), [&](std::size_t i) { lists[i] = ChunkLists(chunks[i]); });
    std::vector<std::size_t> materialsBefore;
    for (std::size_t i = 0; i < chunks.size(); ++i) {
      lists[i].uvs.first = std::exchange(uvCount_, uvCount_ + lists[i].uvs.distinct.size());
      lists[i].normals.first =
          std::exchange(normalCount_, normalCount_ + lists[i].normals.distinct.size());
      vertexCount_ += chunks[i].positions.size();
      materialsBefore.push_back(material_);
      if (!chunks[i].faces.empty()) material_ = materialOf(chunks[i], chunks[i].faces.size() - 1);
    }

    std::vector<std::string> texts(chunks.size());
    parallelFor(chunks.size(), [&](std::size_t i) {
      texts[i].reserve(40 * (chunks[i].positions.size() + chunks[i].faces.size()));
      if (!chunks[i].faces.empty()) {
        useMaterial(texts[i], materialOf(chunks[i], 0), materialsBefore[i]);
      }
      appendVertices(texts[i], chunks[i], lists[i]);
      appendFaces(texts[i], chunks[i], lists[i], materialsBefore[i]);
    });
    for (const std::string& text : texts) sink_.write(text);
  }

  void end() override {
    for (const MeshLayout::Collider& collider : layout_->colliders) {
      std::string text = fmt::format("o {}\n", objName(collider.name));
      appendLines(text, "v", Decimals(decimalsFor(layout_->finestDetail)), collider.positions);
      for (const auto& [a, b, c] : collider.triangles) {
        text += fmt::format("f {} {} {}\n", vertexCount_ + a + 1, vertexCount_ + b + 1,
                            vertexCount_ + c + 1);
      }
      vertexCount_ += collider.positions.size();
      sink_.write(text);
    }
  }

 private:
  static constexpr std::size_t kNoMaterial = SIZE_MAX;

  std::size_t materialOf(const MeshChunk& chunk, std::size_t face) const {
    if (materials_.empty()) return kNoMaterial;
    return layout_->namesMaterials
               ? chunk.atlas * layout_->materials.size() + chunk.faceMaterials[face]
               : chunk.atlas;
  }

  void useMaterial(std::string& text, std::size_t material, std::size_t& current) const {
    if (std::exchange(current, material) != material) {
      text += "usemtl " + materials_[material] + '\n';
    }
  }

  template <class Vector>
  static void appendAll(std::string& text, const Decimals& decimals, const Vector& vector) {
    for (int i = 0; i < vector.length(); ++i) decimals.append(text, vector[i]);
  }

  template <class Vector>
  static void appendLines(std::string& text, std::string_view keyword, const Decimals& decimals,
                          const std::vector<Vector>& vectors) {
    for (const Vector& vector : vectors) {
      text += keyword;
      appendAll(text, decimals, vector);
      text += '\n';
    }
  }

  bool hasVertexUvs() const { return layout_->hasUvs && !layout_->hasCornerUvs; }

  void appendVertices(std::string& text, const MeshChunk& chunk, const ChunkLists& lists) const {
    const Decimals ofPositions(decimalsFor(layout_->finestDetail));
    const Decimals ofFractions(4);
    for (std::size_t i = 0; i < chunk.positions.size(); ++i) {
      text += 'v';
      appendAll(text, ofPositions, chunk.positions[i]);
      if (layout_->hasColors) {
        appendAll(text, ofFractions,
                  Vec3(chunk.colors[i].r, chunk.colors[i].g, chunk.colors[i].b) * (1.0 / 255));
      }
      text += '\n';
    }
    appendLines(text, "vt", Decimals(7), hasVertexUvs() ? chunk.uvs : lists.uvs.distinct);
    appendLines(text, "vn", ofFractions,
                layout_->hasCornerNormals ? lists.normals.distinct : chunk.normals);
  }

  void appendFaces(std::string& text, const MeshChunk& chunk, const ChunkLists& lists,
                   std::size_t material) const {
    const bool hasUvs = layout_->hasUvs || !lists.uvs.numbers.empty();
    const bool hasNormals = layout_->hasNormals || layout_->hasCornerNormals;
    std::array<char, 256> line{'f'};
    const auto put = [](char* at, std::uint64_t index) {
      return std::to_chars(at, at + 20, index + 1).ptr;
    };
    for (std::size_t i = 0, number = 0; i < chunk.faces.size(); ++i) {
      useMaterial(text, materialOf(chunk, i), material);
      const Face& face = chunk.faces[i];
      char* at = &line[1];
      for (int corner = 0; corner < cornerCount(face); ++corner, ++number) {
        *at++ = ' ';
        at = put(at, face[corner]);
        if (hasUvs || hasNormals) *at++ = '/';
        if (hasUvs) {
          at = put(at, hasVertexUvs() ? face[corner] : lists.uvs.first + lists.uvs.numbers[number]);
        }
        if (!hasNormals) continue;
        *at++ = '/';
        at = put(at, layout_->hasCornerNormals ? lists.normals.first + lists.normals.numbers[number]
                                               : face[corner]);
      }
      *at++ = '\n';
      text.append(line.data(), at);
    }
  }

  MeshOutput output_;
  ByteSink& sink_;
  const MeshLayout* layout_ = nullptr;
  std::vector<std::string> materials_;
  std::size_t material_ = kNoMaterial;
  std::uint64_t vertexCount_ = 0;
  std::uint64_t uvCount_ = 0;
  std::uint64_t normalCount_ = 0;
};

}  // namespace

std::unique_ptr<MeshSink> makeObjWriter(const MeshOutput& output) {
  return std::make_unique<ObjWriter>(output);
}

}  // namespace voxpipe
