// The file is read in batches of pieces, which are parsed in parallel. One with relative indices is
// parsed again, once the vertices of the earlier pieces are counted.

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/pages.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/signature.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/core/thread_share.hpp"
#include "voxpipe/mesh_io/common/color_range.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"
#include "voxpipe/mesh_io/obj/mtl_reader.hpp"
#include "voxpipe/mesh_io/obj/obj_piece.hpp"
#include "voxpipe/mesh_io/obj/obj_text.hpp"

namespace voxpipe {
namespace {

using namespace obj;

constexpr std::size_t kStatementBytes = std::size_t{32} << 10;

/// The end of the first statement that ends at or after `from`; npos if that is not yet known.
std::size_t findStatementEnd(std::string_view text, std::size_t from) {
  for (std::size_t end = from; (end = text.find_first_of("\r\n", end)) < text.size() - 1; ++end) {
    if (text[end] == '\r' && text[end + 1] == '\n') continue;
    std::size_t last = text[end] == '\n' && text[end - 1] == '\r' ? end - 1 : end;
    while (last > 0 && (text[last - 1] == ' ' || text[last - 1] == '\t')) --last;
    if (last == 0 || text[last - 1] != '\\') return end + 1;
  }
  return std::string::npos;
}

/// Valid until the source is used again; empty at its end.
std::vector<std::string_view> takeStatements(ByteSource& source) {
  for (std::size_t wanted = batchOf(16 * kStatementBytes);; wanted *= 2) {
    std::string_view rest = source.peek(wanted);
    const bool isLast = rest.size() < wanted;
    std::vector<std::string_view> pieces;
    std::size_t taken = 0;
    while (!rest.empty()) {
      const std::size_t end = findStatementEnd(rest, kStatementBytes);
      if (end == std::string::npos && !isLast) break;
      taken += pieces.emplace_back(rest.substr(0, end)).size();
      rest.remove_prefix(pieces.back().size());
    }
    source.read(taken);
    if (isLast || !pieces.empty()) return pieces;
  }
}

/// All at once, so that no list is moved as it grows.
void joinLists(std::vector<Mesh>& parts, Mesh& whole) {
  const auto join = [&](auto list) {
    std::size_t size = 0;
    for (const Mesh& part : parts) size += (part.*list).size();
    reserveFetched(whole.*list, size);
    for (const Mesh& part : parts) {
      throwIfCancelled();
      (whole.*list).insert((whole.*list).end(), (part.*list).begin(), (part.*list).end());
    }
  };
  const std::array<std::function<void()>, 6> joins{
      [&] { join(&Mesh::triangles); },   [&] { join(&Mesh::positions); },
      [&] { join(&Mesh::triangleUvs); }, [&] { join(&Mesh::triangleNormals); },
      [&] { join(&Mesh::uvs); },         [&] { join(&Mesh::normals); }};
  for (const auto list : {&Mesh::triangleUvs, &Mesh::triangleNormals}) {
    if (std::ranges::all_of(parts, [&](const Mesh& part) { return (part.*list).empty(); })) {
      continue;
    }
    for (Mesh& part : parts) (part.*list).resize(part.triangles.size(), kNoCorners);
  }
  parallelFor(joins.size(), [&](std::size_t i) { joins[i](); });
  parts = {};
}

/// Joins the pieces of one file into a mesh.
class Assembler {
 public:
  Assembler(std::string name, Assets& assets) : name_(std::move(name)), assets_(assets) {}

  const Counts& counts() const { return counts_; }

  void add(ParsedPiece& parsed) {
    const CleanPiece& clean = parsed.notes;
    for (const auto* error : {&parsed.error, &parsed.notes.error}) {
      if (*error) failAtLine(name_, lines_ + (*error)->line, (*error)->text);
    }
    for (const auto* warning : {&parsed.notes.warning, &parsed.warning}) {
      if (*warning && !std::exchange(hasWarned_, true)) {
        assets_.warn(whereIs(**warning) + ": " + (*warning)->text);
      }
    }
    for (const Note& library : clean.libraries) {
      libraries_.push_back({library.text, whereIs(library)});
    }
    for (const auto& [position, rgba] : clean.colors) {
      colors_.push_back({counts_[kPositions] + position, rgba});
    }
    for (int list = 0; list < kListCount; ++list) {
      const IndexUse use = parsed.highest[list];
      if (use.index > highest_[list].index) highest_[list] = {use.index, lines_ + use.line};
    }
    addGeometry(clean, parsed);
    for (int list = 0; list < kListCount; ++list) counts_[list] += clean.counts[list];
    parts_.push_back(std::move(parsed.mesh));
    hasPoints_ |= clean.hasPoints;
    hasLines_ |= clean.hasLines;
    lines_ += clean.lineCount;
  }

  Mesh finish() && {
    joinLists(parts_, mesh_);
    checkIndices(kPositions, "vertex", mesh_.triangles);
    checkIndices(kUvs, "texture coordinate", mesh_.triangleUvs);
    checkIndices(kNormals, "normal", mesh_.triangleNormals);
    retriangulate(mesh_, fans_);
    setColors();
    if (mesh_.triangles.empty()) judgeCloud();
    mesh_.materials.resize(uses_.size());
    for (std::size_t i = 0; i < uses_.size(); ++i) mesh_.materials[i].name = uses_[i].name;
    if (assets_.wantsTextures()) {
      readMaterials(libraries_, uses_, mesh_.materials, assets_);
    } else {
      assets_.optionally(true, [&] { readMaterials(libraries_, uses_, mesh_.materials, assets_); });
    }
    return std::move(mesh_);
  }

 private:
  std::string whereIs(const Note& note) const {
    return fmt::format("{}:{}", name_, lines_ + note.line);
  }

  void addGeometry(const CleanPiece& clean, const ParsedPiece& parsed) {
    const std::size_t first =
        std::exchange(triangleCount_, triangleCount_ + parsed.mesh.triangles.size());
    if (triangleCount_ > kMaxTriangles) {
      failAtLine(name_, lines_, fmt::format("over the limit of {} triangles", kMaxTriangles),
                 ErrorKind::kLimit);
    }
    for (const Fan& fan : parsed.fans) {
      fans_.push_back({static_cast<std::uint32_t>(first) + fan.firstTriangle, fan.triangleCount});
    }
    for (std::size_t i = 0; i < clean.materialUses.size(); ++i) {
      applyMaterialUpTo(first + parsed.materialStarts[i]);
      const Note& name = clean.materialUses[i].name;
      // Blender writes "(null)" for a face that has no material.
      current_ = {name.text == "(null)" ? "" : toValidUtf8(name.text), whereIs(name)};
    }
    applyMaterialUpTo(triangleCount_);
  }

  void applyMaterialUpTo(std::size_t end) {
    if (end == painted_) return;
    const auto [entry, isNew] = indexOfUse_.try_emplace(current_.name, uses_.size());
    if (isNew) uses_.push_back(current_);
    if (uses_.size() > 1) {
      mesh_.triangleMaterials.resize(painted_);
      mesh_.triangleMaterials.resize(end, entry->second);
    }
    painted_ = end;
  }

  void checkIndices(List list, std::string_view what, std::vector<Corners>& triangles) {
    const auto [index, line] = highest_[list];
    const std::size_t count = counts()[list];
    if (static_cast<std::size_t>(index) <= count) return;
    const std::string cause =
        fmt::format("a face uses {} {}, but the file has {}", what, index, count);
    // Tools that strip a list from a file often leave the references to it.
    if (list == kPositions || count > 0) failAtLine(name_, line, cause);
    assets_.warn(fmt::format("{}:{}: {}; going on without them", name_, line, cause));
    triangles.clear();
  }

  /// Decides whether a file without faces is a point cloud. It could also be a truncated mesh.
  void judgeCloud() {
    constexpr std::size_t kSmallestBareCloud = 100;
    if (hasPoints_ || (!colors_.empty() && !hasLines_)) return assets_.declareCloud();
    const std::size_t count = mesh_.positions.size();
    if (count == 0 || hasLines_ || !mesh_.uvs.empty() ||
        (count < kSmallestBareCloud && mesh_.normals.size() != count)) {
      return;
    }
    assets_.declareCloud();
    if (assets_.options().points != Points::kIfCloud) return;
    assets_.warn(name_ +
                 ": it has no faces, so it is taken for a cloud of points; if it is one, "
                 "--points says so");
  }

  void setColors() {
    if (colors_.empty()) return;
    glm::vec4 largest(0);
    for (const auto& [position, rgba] : colors_) largest = glm::max(largest, rgba);
    const auto rangeOf = [](float most) {
      return guessColorRange(most, ColorRange::kFraction, ColorRange::kByte);
    };
    const ColorRange range = rangeOf(std::max({largest.r, largest.g, largest.b}));
    const ColorRange alphaRange = rangeOf(largest.a);
    mesh_.colors.resize(mesh_.positions.size());
    for (std::size_t step = 0; const auto& [position, rgba] : colors_) {
      throwIfCancelledAt(step++);
      mesh_.colors[position] = scaledToColor(
          rgba, range, rgba.a < 0 ? std::uint8_t{255} : scaledToByte(rgba.a, alphaRange));
    }
  }

  std::string name_;
  Assets& assets_;
  std::vector<Mesh> parts_;
  Counts counts_{};
  std::size_t triangleCount_ = 0;
  Mesh mesh_;
  std::uint64_t lines_ = 0;
  bool hasWarned_ = false;
  bool hasPoints_ = false;
  bool hasLines_ = false;
  std::vector<Fan> fans_;
  std::vector<CleanPiece::VertexColor> colors_;
  std::array<IndexUse, kListCount> highest_;

  std::vector<Mention> libraries_;
  std::vector<Mention> uses_;  // One for each material that has faces.
  std::unordered_map<std::string, std::uint32_t> indexOfUse_;
  Mention current_;
  std::size_t painted_ = 0;  // The triangles that have been given their material.
};

}  // namespace

bool looksLikeObj(std::string_view start) {
  return describeSignature(start).empty() && !hasBinaryData(start);
}

Mesh readObj(ByteSource& source, Assets& assets) {
  if (isWideText(source.peek(8))) {
    const std::string text = decodeText(source.readAll());
    // The blank keeps the decoded text from being taken for wide text in its turn.
    return readObj(*ByteSource::fromMemory("  " + text, source.name()), assets);
  }

  Assembler assembler(source.name(), assets);
  for (std::vector<std::string_view> texts; !(texts = takeStatements(source)).empty();) {
    std::vector<ParsedPiece> parsed(texts.size());
    parallelFor(texts.size(), [&](std::size_t i) { parsed[i] = parse(texts[i], {}); });

    std::vector<std::pair<std::size_t, Counts>> relative;
    Counts before = assembler.counts();
    for (std::size_t i = 0; i < texts.size(); ++i) {
      if (parsed[i].countsBack) relative.emplace_back(i, before);
      for (int list = 0; list < kListCount; ++list) before[list] += parsed[i].notes.counts[list];
    }
    parallelFor(relative.size(), [&](std::size_t i) {
      parsed[relative[i].first] = parse(texts[relative[i].first], relative[i].second);
    });
    for (ParsedPiece& piece : parsed) assembler.add(piece);
  }
  return std::move(assembler).finish();
}

}  // namespace voxpipe
