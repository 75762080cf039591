#include <set>

#include "common/trees.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/ops/parts.hpp"
#include "voxpipe/tree/summary.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

namespace {

constexpr std::size_t kMaxFiles = 1 << 14;

/// One that every file system takes, and that differs from those `taken` in more than case.
std::string fileNameFor(std::string name, std::set<std::string>& taken) {
  for (char& letter : name) {
    if (static_cast<unsigned char>(letter) < ' ' ||
        std::string_view("/\\:*?\"<>|").find(letter) != std::string::npos) {
      letter = '_';
    }
  }
  if (name.find_first_not_of('.') == std::string::npos) name = "unnamed";
  std::string chosen = name;
  for (int repeat = 2; !taken.insert(toLower(chosen)).second; ++repeat) {
    chosen = fmt::format("{}_{}", name, repeat);
  }
  return chosen;
}

}  // namespace

int main(int argc, char** argv) {
  Program program({
      "voxsplit",
      "split a voxel tree into its connected parts or its materials",
      "Each goes to the file that -o names, with its number or its material in place of {}. Parts "
      "are numbered from 0, the largest first. With --largest and no {}, they stay one tree. All "
      "keep their place and their channels.",
      {"voxshape torus --radius 20 --tube 4 -o ring.svt",
       "voxshape box --size 60,20,6 | csg subtract ring.svt - | voxsplit -o 'half_{}.svt'",
       "voxelize toadstool.obj --with material | voxsplit --by material -o 'toadstool_{}.svt'",
       "voxsplit ring.svt --largest 1 -o clean.svt"},
  });
  TreeInput input(program);
  enum By { kPart, kMaterial } by{};
  std::size_t most = SIZE_MAX;
  Neighbours neighbours = Neighbours::kAll;
  program.choice("--by", {"part", "material"}, "What to split by; by default part.", by);
  const Option& largest =
      program.option("--largest", "N", "Keep only the N parts with the most voxels.",
                     [&](const std::string& text) {
                       most = static_cast<std::size_t>(integerFrom(text, 1, INT32_MAX));
                     });
  const Option& steps = program.choice(
      "--neighbors", {"6", "26"},
      "Voxels are connected if they share a face, or if they touch at all (the default).",
      neighbours);
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    const std::string& pattern = program.outputPath();
    const bool isPattern = pattern.find("{}") != std::string::npos;
    requireFor(largest, by == kPart, "--by part");
    requireFor(steps, by == kPart, "--by part");
    if (!isPattern && !largest.isGiven) {
      throw UsageError("give -o a name with {} in it, or give --largest");
    }
    result.prepare(pattern);
    const Tree tree =
        collect(result.open(input.path(), true, {.format = {}, .materials = by == kMaterial}));
    if (tree.empty()) program.warn(input.name() + ": the tree is empty, so it has no parts");
    const auto write = [&](Tree part, const std::string& name) {
      writeTree(streamOf(std::move(part)), result.outputTo(replaced(pattern, "{}", name)));
    };

    if (by == kMaterial) {
      if (!tree.info().channels.has(Channel::kMaterial)) {
        throw Error(input.name() + ": it has no materials; voxelize it --with material");
      }
      const std::vector<std::uint64_t> voxels = summarize(streamOf(tree)).materialVoxels;
      std::set<std::string> taken;
      for (std::uint32_t i = 0; i < voxels.size(); ++i) {
        if (voxels[i] > 0) {
          write(partWithMaterial(tree, i), fileNameFor(tree.info().materials[i], taken));
        }
      }
      return;
    }
    const Parts parts(tree, neighbours);
    const std::size_t count = std::min(most, parts.count());
    program.info(fmt::format("{} parts", parts.count()));
    if (!isPattern) return write(count == parts.count() ? tree : parts.take(0, count), "");
    if (count > kMaxFiles) {
      throw Error(fmt::format("{}: its {} parts are over the limit of {} files; give --largest",
                              input.name(), count, kMaxFiles));
    }
    for (std::size_t i = 0; i < count; ++i) write(parts.take(i, i + 1), std::to_string(i));
  });
}
