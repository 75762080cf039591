#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <unordered_map>
#include <utility>

#include <fmt/core.h>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/mesh_io/common/mesh_writers.hpp"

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

/// OBJ and MTL end a name at a space, '#' or line end, and have no way to quote one.
std::string companionStem(const std::filesystem::path& path) {
  const std::string original = path.stem();
  std::string stem;
  for (const unsigned char c : original) {
    const bool isUnsafe =
        c <= ' ' || c == 0x7f ||
        std::string_view("#\\\"%").find(static_cast<char>(c)) != std::string::npos ||
        (c == '-' && stem.empty());
    stem += isUnsafe ? fmt::format("%{:02X}", c) : std::string(1, static_cast<char>(c));
  }
  return stem;
}

/// A chunk's distinct atlas UVs, and for each corner of each face its place among them.
struct AtlasUvs {
  std::vector<glm::vec2> distinct;
  std::vector<Face> faces;

  AtlasUvs() = default;
  explicit AtlasUvs(const MeshChunk& chunk) : faces(chunk.atlasUvs.size()) {
    std::unordered_map<std::uint64_t, std::uint32_t> places;
    for (std::size_t i = 0; i < faces.size(); ++i) {
      for (int corner = 0; corner < cornerCount(chunk.faces[i]); ++corner) {
        const glm::vec2 uv = chunk.atlasUvs[i][corner];
        const auto [place, isNew] =
            places.try_emplace(std::bit_cast<std::uint64_t>(uv), distinct.size());
        if (isNew) distinct.push_back(uv);
        faces[i][corner] = place->second;
      }
    }
  }
};

class ObjWriter final : public MeshSink {
 public:
  explicit ObjWriter(const MeshOutput& output)
      : output_(output), sink_(output.files.create(output.path)) {}

  void begin(const MeshLayout& layout) override {
    layout_ = &layout;
    sink_.write("# voxpipe\n");
    sink_.endOnFailureWith("\nv the-writer-failed-here\n");
    if (layout.atlases.empty()) return;
    if (!isOrdinaryOutput(output_.path)) {
      throw Error("an OBJ with a texture needs a file name, to put its MTL and PNG beside");
    }
    const std::string stem = companionStem(output_.path);
    const std::vector<std::string> pngs = encodeAtlases(layout);
    // Not plain stem.png, which may well be the texture that the model was made from.
    const auto nameOf = [&](std::size_t i) { return fmt::format("{}.atlas{}.png", stem, i); };
    std::string library;
    for (std::size_t i = 0; i < pngs.size(); ++i) {
      library +=
          fmt::format("newmtl atlas{}\nKd 1 1 1\nKs 0 0 0\nillum 1\nmap_Kd {}\n", i, nameOf(i));
    }
    output_.files.add(output_.path.parent_path() / (stem + ".mtl"), library);
    for (std::size_t i = 0; i < pngs.size(); ++i) {
      output_.files.add(output_.path.parent_path() / nameOf(i), pngs[i]);
    }
    sink_.write(fmt::format("mtllib {}.mtl\n", stem));
  }

  void add(std::span<const MeshChunk> chunks) override {
    std::vector<AtlasUvs> uvs(chunks.size());
    if (!layout_->atlases.empty()) {
      parallelFor(chunks.size(), [&](std::size_t i) { uvs[i] = AtlasUvs(chunks[i]); });
    }
    std::vector<std::uint64_t> firstUvs;
    firstUvs.reserve(uvs.size());
    for (const AtlasUvs& some : uvs) {
      firstUvs.push_back(std::exchange(uvCount_, uvCount_ + some.distinct.size()));
    }

    std::vector<std::string> texts(chunks.size());
    parallelFor(chunks.size(), [&](std::size_t i) {
      texts[i].reserve(40 * (chunks[i].positions.size() + chunks[i].faces.size()));
      appendVertices(texts[i], chunks[i], uvs[i]);
      appendFaces(texts[i], chunks[i], uvs[i], firstUvs[i]);
    });
    for (std::size_t i = 0; i < chunks.size(); ++i) {
      if (!chunks[i].atlasUvs.empty() &&
          std::exchange(atlas_, chunks[i].atlas) != chunks[i].atlas) {
        sink_.write(fmt::format("usemtl atlas{}\n", chunks[i].atlas));
      }
      sink_.write(texts[i]);
    }
  }

  void end() override {}

 private:
  void appendVertices(std::string& text, const MeshChunk& chunk, const AtlasUvs& atlasUvs) const {
    const auto appendAll = [&](const Decimals& decimals, const auto& vector) {
      for (int i = 0; i < vector.length(); ++i) decimals.append(text, vector[i]);
    };
    const Decimals ofPositions(decimalsFor(layout_->finestDetail));
    const Decimals ofFractions(4);
    for (std::size_t i = 0; i < chunk.positions.size(); ++i) {
      text += 'v';
      appendAll(ofPositions, chunk.positions[i]);
      if (layout_->hasColors) {
        appendAll(ofFractions,
                  Vec3(chunk.colors[i].r, chunk.colors[i].g, chunk.colors[i].b) * (1.0 / 255));
      }
      text += '\n';
    }
    const auto appendLines = [&](std::string_view keyword, const Decimals& decimals,
                                 const auto& vectors) {
      for (const auto& vector : vectors) {
        text += keyword;
        appendAll(decimals, vector);
        text += '\n';
      }
    };
    appendLines("vt", Decimals(7), layout_->hasUvs ? chunk.uvs : atlasUvs.distinct);
    appendLines("vn", ofFractions, chunk.normals);
  }

  void appendFaces(std::string& text, const MeshChunk& chunk, const AtlasUvs& atlasUvs,
                   std::uint64_t firstUv) const {
    const bool hasUvs = layout_->hasUvs || !atlasUvs.faces.empty();
    std::array<char, 256> line{'f'};
    const auto put = [](char* at, std::uint64_t index) {
      return std::to_chars(at, at + 20, index + 1).ptr;
    };
    for (std::size_t i = 0; i < chunk.faces.size(); ++i) {
      const Face& face = chunk.faces[i];
      char* at = &line[1];
      for (int corner = 0; corner < cornerCount(face); ++corner) {
        *at++ = ' ';
        at = put(at, face[corner]);
        if (hasUvs || layout_->hasNormals) *at++ = '/';
        if (hasUvs) {
          at = put(at, layout_->hasUvs ? face[corner] : firstUv + atlasUvs.faces[i][corner]);
        }
        if (layout_->hasNormals) {
          *at++ = '/';
          at = put(at, face[corner]);
        }
      }
      *at++ = '\n';
      text.append(line.data(), at);
    }
  }

  MeshOutput output_;
  ByteSink& sink_;
  const MeshLayout* layout_ = nullptr;
  std::uint64_t uvCount_ = 0;
  std::optional<std::size_t> atlas_;
};

}  // namespace

std::unique_ptr<MeshSink> makeObjWriter(const MeshOutput& output) {
  return std::make_unique<ObjWriter>(output);
}

}  // namespace voxpipe
