// Tells a mesh from a tree, and says what a result needs of them.

#include "voxpipe/api/detail/operand_set.hpp"
#include "voxpipe/core/file_formats.hpp"
#include "voxpipe/core/signature.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe::api {
namespace {

enum class Content { kTree, kMesh, kEither };

bool hasOnlyComments(std::string_view text) {
  while (!text.empty()) {
    const std::string_view line = trim(takeLine(text));
    if (!line.empty() && !line.starts_with('#')) return false;
  }
  return true;
}

/// A file that is neither a tree nor a mesh goes to the reader that can best say what is wrong.
Content contentOf(ByteSource& source) {
  constexpr std::size_t kLookedAt = 4096;
  if (source.peek(1).empty()) return Content::kTree;
  const FileFormat& named = fileFormat(extensionOf(source.name()));
  const FileFormat& found = fileFormat(treeFormatIn(source));
  const std::string start = decodeText(std::string(source.peek(kLookedAt)));
  if (found.matches(source.peek(kLookedAt))) return Content::kTree;
  // The header of a binary STL may hold anything.
  if (hasLengthOfBinaryStl(source)) return Content::kMesh;
  if (!found.has(FileFormat::kTreeInput)) {
    const bool isDamagedTree = named.has(FileFormat::kTreeInput) && hasBinaryData(start) &&
                               describeSignature(start).empty();
    return isDamagedTree ? Content::kTree : Content::kMesh;
  }
  // Rows of numbers may be cells or points, and an OBJ file may start with a long comment.
  const bool mayBeMesh =
      named.has(FileFormat::kMeshInput) || (found.has(FileFormat::kText) && hasOnlyComments(start));
  return mayBeMesh ? Content::kEither : Content::kTree;
}

}  // namespace

Needs needsOf(ResultKind kind, const std::filesystem::path& path, const std::string& format) {
  using enum Needs::Axes;
  const FileFormat& chosen = fileFormat(chooseFormat(kind, path, format));
  if (kind == ResultKind::kPicture || kind == ResultKind::kText) return {.axes = kSlicer};
  if (kind == ResultKind::kDistances) return {{Channel::kSurface}, kAny};
  if (chosen.has(FileFormat::kAllChannels)) return {.axes = kAny};
  if (chosen.has(FileFormat::kTreeOutput)) return {{Channel::kColor}, kUpright};

  Needs needs{.axes = chosen.has(FileFormat::kForSlicers) ? kSlicer : kUpright, .isMesh = true};
  if (kind == ResultKind::kHulls || !chosen.has(FileFormat::kVertexAttributes)) {
    needs.channels.remove(Channel::kColor);
  }
  return needs;
}

Needs needsOf(const MeshRequest& request, const std::filesystem::path& path) {
  Needs needs = needsOf(ResultKind::kMesh, path, request.format);
  if (request.style) needs.channels.remove(Channel::kSurface);
  if (request.colors == MeshColors::kNone) needs.channels.remove(Channel::kColor);
  // The normal map then shows the source's smooth shading, and not its facets.
  if (request.normalMap) needs.channels.add(Channel::kNormal);
  needs.channels = needs.channels | channelsFor(request);
  return needs;
}

Operand openOperand(Input file, const OperandOptions& options, const Context& context) {
  const Job job(context);
  const Content content = options.tree.format.empty() ? contentOf(*file.source) : Content::kTree;
  if (content == Content::kTree) return {openTree(std::move(file), options.tree, context)};
  if (content == Content::kEither) {
    // Whatever can be read as a tree is one.
    const std::string name = file.source->name();
    std::string bytes = file.source->readAll();
    try {
      return {openTree({ByteSource::fromMemory(bytes, name)}, options.tree, context)};
    } catch (const Error& error) {
      if (error.kind() == ErrorKind::kCancelled) throw;
    }
    file.source = ByteSource::fromMemory(std::move(bytes), name);
  }
  return {
      readMeshSource(std::move(file), sourceOptionsFor(options, options.needs.channels), context)};
}

}  // namespace voxpipe::api
