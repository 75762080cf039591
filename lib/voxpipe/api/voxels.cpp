#include "voxpipe/api/voxels.hpp"

#include <algorithm>
#include <utility>

#include "voxpipe/core/file_formats.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/mesh_io/write_mesh.hpp"

namespace voxpipe::api {
namespace {

void requireUnread(const Stream& stream) {
  if (stream) return;
  throw Error(ErrorKind::kInvalidOption,
              "these voxels are used up; copy or collect them to use them twice");
}

/// The formats that an extension can ask for.
std::vector<std::string> extensionsFor(ResultKind kind) {
  std::vector<std::string> names = formatsFor(kind);
  std::erase_if(
      names, [](const std::string& name) { return fileFormat(name).has(FileFormat::kOnlyByName); });
  return names;
}

/// What to tell someone who gave an output the extension of another kind of result.
std::string remedyFor(ResultKind kind) {
  if (kind == ResultKind::kText) return "it is text";
  return "use " + alternatives(extensionsFor(kind), ".");
}

void requireSuitablePath(const std::string& format, const std::filesystem::path& path) {
  if (path == "-" && fileFormat(format).has(FileFormat::kSeveralFiles)) {
    throw OptionError("--to " + format + " writes several files, so it needs -o");
  }
  const std::string extension = extensionOf(path);
  if (format == "atlas" && !extension.empty() && extension != "png" && extension != "json") {
    throw OptionError("an atlas is NAME.png and NAME.json, so it needs -o with one of those names");
  }
}

}  // namespace

Voxels::Voxels(Tree tree, std::string name) : Voxels(streamOf(std::move(tree)), std::move(name)) {}

Voxels::Voxels(Stream stream, std::string name, std::optional<Box> box)
    : stream_(std::move(stream)), name_(std::move(name)), box_(box) {}

const TreeInfo& Voxels::info() const {
  requireUnread(stream_);
  return stream_->info();
}

Tree Voxels::collect() && { return voxpipe::collect(std::move(*this).stream()); }

Voxels Voxels::copy() {
  requireUnread(stream_);
  Tree whole = voxpipe::collect(std::exchange(stream_, nullptr));
  stream_ = streamOf(whole);
  return {streamOf(std::move(whole)), name_, box_};
}

Voxels Voxels::tap(std::function<void(const PlacedRegion&)> see) && {
  TreeInfo header = info();
  const auto pass = [show = std::move(see)](const PlacedRegion& placed) {
    show(placed);
    return placed.region;
  };
  return {mapRegions(std::move(stream_), std::move(header), pass), name_, box_};
}

Stream Voxels::stream() && {
  requireUnread(stream_);
  return std::move(stream_);
}

// A pipe or a device has no folder in which a mesh's other files could lie.
Input::Input(const std::filesystem::path& path)
    : source(ByteSource::open(path)), folder(source->size() ? path.parent_path() : "") {}

Input::Input(std::unique_ptr<ByteSource> bytes, std::filesystem::path assetFolder)
    : source(std::move(bytes)), folder(std::move(assetFolder)) {}

std::vector<std::string> formatsFor(ResultKind kind) {
  if (kind == ResultKind::kModel) {
    std::vector<std::string> names = formatsFor(ResultKind::kTree);
    for (const std::string& name : formatsFor(ResultKind::kMesh)) names.push_back(name);
    return names;
  }
  if (kind == ResultKind::kMesh) {
    // The public list of writers has an order of its own.
    std::vector<std::string> names;
    for (const MeshFormat& format : meshFormats()) names.emplace_back(format.name);
    return names;
  }
  // In the order of ResultKind.
  constexpr std::array kTraits{FileFormat::kTreeOutput,    FileFormat::kMeshOutput,
                               FileFormat::kHullOutput,    FileFormat::kDistanceOutput,
                               FileFormat::kPictureOutput, FileFormat::kTextOutput};
  return formatNames(kTraits.at(static_cast<std::size_t>(kind)));
}

std::string chooseFormat(ResultKind kind, const std::filesystem::path& path,
                         const std::string& named) {
  if (!named.empty()) {
    const std::vector<std::string> formats = formatsFor(kind);
    if (std::ranges::count(formats, named) == 0) {
      throw OptionError(
          fmt::format("the format {} is not one of {}", excerpt(named), joined(formats, ", ")));
    }
    requireSuitablePath(named, path);
    return named;
  }
  std::string extension = extensionOf(path);
  const std::vector<std::string> own = extensionsFor(kind);
  if (std::ranges::count(own, extension) > 0) return extension;
  if (fileFormat(extension).has(FileFormat::kReserved)) {
    throw OptionError(
        fmt::format("this output cannot be written as .{}; {}", extension, remedyFor(kind)));
  }
  return own.front();
}

}  // namespace voxpipe::api
