// The helper turns .vdb into .svt and back. When reading, its reply starts with its warnings.

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/helper.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"
#include "voxpipe/voxel_io/svt/svt.hpp"

namespace voxpipe {
namespace {

constexpr Helper kHelper{"vdb", "libopenvdb-dev and libboost-dev"};

void writeThrough(const std::vector<std::string>& arguments, const Tree& tree,
                  const TreeOutput& output) {
  MemorySink request;
  writeSvt(tree, request);
  std::string file;
  try {
    file = runHelper(kHelper, {arguments, request.bytes(), UINT64_MAX});
  } catch (const Error& error) {
    throw error.within(output.path == "-" ? "standard output" : output.path.string());
  }
  output.files.create(output.path).write(file);
}

}  // namespace

Tree readVdb(ByteSource& source, const TreeReadOptions& options) {
  const std::string bytes = source.readAll();
  std::string warnings;
  Tree tree;
  try {
    const std::string reply = runHelper(kHelper, {{"read"}, bytes, roomFor(bytes.size())});
    BinaryReader parts(reply, "the helper's reply is damaged");
    warnings = parts.take(parts.read<std::uint64_t>());
    tree = collect(
        readSvt(ByteSource::fromMemory(reply.substr(parts.offset()), "the helper's reply")));
  } catch (const Error& error) {
    throw error.within(source.name());
  }
  for (std::string_view lines = warnings; !lines.empty();) {
    options.warn(fmt::format("{}: {}", source.name(), takeLine(lines)));
  }
  return tree;
}

void writeVdb(const Tree& tree, const TreeOutput& output) { writeThrough({"write"}, tree, output); }

void writeLevelSet(const Tree& distances, double band, const TreeOutput& output) {
  writeThrough({"level-set", fmt::format("{}", band)}, distances, output);
}

}  // namespace voxpipe
