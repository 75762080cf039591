#include "common/tree_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxconvert",
      "convert a voxel tree from one format to another",
      "The input is known by its content, and the output by the extension of -o, else it is svt. "
      "slices writes a PNG for each layer into a folder, or to a name with {} in it; atlas writes "
      "a PNG of the distinct blocks and a JSON index.",
      {"voxshape sphere --radius 3 | voxconvert --to txt",
       "echo '1 2 3 ff0000' | voxconvert -o red.vox", "voxconvert red.vox --to slices -o layers"},
  });
  const TreeInput input(program);
  std::string from;
  std::string to;
  std::optional<Box> box;
  bool readsMaterials = false;
  program.choice("--from", readableTreeFormats(), "The input's format, whatever its content.",
                 from);
  program.choice("--to", api::formatsFor(api::ResultKind::kTree),
                 "The output's format, whatever its extension.", to);
  program.parsed("--box", "I0,J0,K0,I1,J1,K1",
                 "Keep only the cells from the first to the second, both included. Dense formats "
                 "cover all of them.",
                 box, boxFrom);
  program
      .parsed(
          "--with", "CHANNELS",
          "material: also read the materials and named parts of vox and qb, and Minecraft's "
          "blocks.",
          readsMaterials,
          [](std::string_view text) { return !channelsFrom(text, {Channel::kMaterial}).empty(); })
      .isRepeatable = true;
  TreeResult result(program, true);

  return program.run(argc, argv, [&] {
    result.prepare(to);
    result.options().box = box;
    api::TreeOpenOptions opening = result.opening();
    opening.format = from;
    opening.materials = readsMaterials;
    opening.isCopy = true;
    result.write(input.open(opening));
  });
}
