#include <cmath>
#include <utility>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/signature.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/geometry/triangulate.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"
#include "voxpipe/mesh_io/stl/stl_records.hpp"

namespace voxpipe {
namespace {

using stl::kHeaderSize;
using stl::kRecordSize;

bool startsWithSolid(std::string_view text) { return toLower(takeWord(text)).starts_with("solid"); }

/// Makes a face of the positions from `first` on.
void closeFace(Mesh& mesh, std::size_t first) {
  for (std::size_t i = first + 2; i < mesh.positions.size(); ++i) {
    mesh.triangles.push_back({static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(i - 1),
                              static_cast<std::uint32_t>(i)});
  }
}

Mesh readBinary(std::string_view bytes, const std::string& name, Assets& assets) {
  BinaryReader reader(bytes, name);
  reader.take(kHeaderSize - 4);
  std::size_t count = reader.read<std::uint32_t>();
  const std::size_t present = reader.remaining() / kRecordSize;
  // Programs that write to a pipe cannot go back to fill in the count.
  if (count == 0 && reader.remaining() % kRecordSize == 0) count = present;
  if (!stl::mayBeBinary(bytes)) {
    throw Error(ErrorKind::kUnsupported,
                name +
                    ": it is binary data of an unknown format, not a mesh that is read; export "
                    "it as glTF, FBX or OBJ from the program that made it");
  }
  if (count > present) {
    reader.fail(fmt::format(
        "as a binary STL it is truncated: it declares {} triangles and holds {}", count, present));
  }
  if (count > kMaxTriangles) {
    reader.fail(fmt::format("over the limit of {} triangles", kMaxTriangles), ErrorKind::kLimit);
  }
  if (count > 0 && count < present) {
    assets.warn(fmt::format("{}: {} bytes after the {} declared triangles are ignored", name,
                            reader.remaining() - count * kRecordSize, count));
  }

  Mesh mesh;
  mesh.positions.reserve(3 * count);
  mesh.triangles.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    throwIfCancelledAt(i);
    reader.take(sizeof(glm::vec3));
    for (const Vec3 position : reader.read<std::array<glm::vec3, 3>>()) {
      if (!std::isfinite(position.x + position.y + position.z)) {
        reader.fail("a vertex is not finite");
      }
      mesh.positions.push_back(position);
    }
    reader.take(2);
    closeFace(mesh, 3 * i);
  }
  return mesh;
}

/// Goes by words, since some writers put a whole facet on one line.
Mesh readText(std::string_view text, const std::string& name, Assets& assets) {
  Mesh mesh;
  std::vector<Fan> fans;
  std::size_t first = 0;
  std::uint64_t line = 0;
  bool isInFacet = false;
  bool hasEnded = false;
  const auto readVertex = [&](std::string_view& words) {
    Vec3& position = mesh.positions.emplace_back();
    for (int axis = 0; axis < 3; ++axis) {
      const std::string_view word = takeWord(words);
      if (word.empty() && text.empty()) {
        failAtLine(name, line, "truncated: the file ends inside a facet");
      }
      const std::optional<double> number = parseLocalNumber(word);
      if (!number) failAtLine(name, line, fmt::format("{} is not a finite number", excerpt(word)));
      position[axis] = *number;
    }
  };
  const auto endFacet = [&] {
    const std::size_t corners = mesh.positions.size() - first;
    if (corners < 3) failAtLine(name, line, fmt::format("a facet has {} vertices", corners));
    if (corners > 3) {
      fans.push_back({static_cast<std::uint32_t>(mesh.triangles.size()),
                      static_cast<std::uint32_t>(corners - 2)});
    }
    closeFace(mesh, std::exchange(first, mesh.positions.size()));
  };

  while (!text.empty()) {
    ++line;
    throwIfCancelledAt(line);
    std::string_view words = takeLine(text);
    bool isName = false;
    for (std::string word; !(word = toLower(takeWord(words))).empty();) {
      std::string_view after = words;
      // The name of a solid may be any words, those of the format too.
      isName = word.ends_with("solid") ||
               (isName && !(word == "facet" && toLower(takeWord(after)) == "normal"));
      hasEnded = word.starts_with("endsolid") || word == "end" || (hasEnded && isName);
      if (isName) continue;
      if (word == "facet" && mesh.positions.size() != first) endFacet();
      if (word == "vertex") readVertex(words);
      if (word == "endfacet") endFacet();
      isInFacet = word == "facet" || word == "vertex" || (isInFacet && word != "endfacet");
    }
  }
  if (isInFacet) failAtLine(name, line, "truncated: the file ends inside a facet");
  if (!hasEnded) assets.warn(name + ": there is no endsolid, so the file may be cut off");
  retriangulate(mesh, fans);
  return mesh;
}

}  // namespace

bool hasLengthOfBinaryStl(ByteSource& source) {
  constexpr std::size_t kLooked = 4096;
  const std::string_view start = source.peek(kLooked);
  return stl::isSurelyBinary(start, start.size() < kLooked ? start.size() : source.size());
}

bool looksLikeStl(std::string_view start) {
  return startsWithSolid(start) ||
         (hasBinaryData(start) && describeSignature(start).empty() && start.size() >= kHeaderSize);
}

Mesh readStl(ByteSource& source, Assets& assets) {
  std::string bytes = source.readAll();
  // Many binary files begin with "solid" too, but text has no zero bytes.
  const std::string start = decodeText(bytes.substr(0, 4096));
  if (hasBinaryData(start) || !startsWithSolid(start)) {
    return readBinary(bytes, source.name(), assets);
  }
  return readText(decodeText(std::move(bytes)), source.name(), assets);
}

}  // namespace voxpipe
