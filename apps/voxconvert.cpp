#include "common/operand_flags.hpp"
#include "common/result_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxconvert",
      "The input is known by its content, and the output by the extension of -o, else it is svt. "
      "slices writes a PNG for each layer into a folder, or to a name with {} in it; atlas writes "
      "a PNG of the distinct blocks and a JSON index. --with material also reads the materials and "
      "named parts of vox and qb, and Minecraft's blocks.",
      {"voxshape sphere --radius 3 | voxconvert --to txt",
       "echo '1 2 3 ff0000' | voxconvert -o red.vox", "voxconvert red.vox --to slices -o layers"},
  });
  std::string from;
  std::string to;
  std::optional<Box> box;
  program.choice("--from", readableTreeFormats(), "The format of a tree, whatever its content.",
                 from);
  program.choice("--to", api::formatsFor(api::ResultKind::kModel),
                 "The output's format, whatever its extension.", to);
  program.parsed("--box", "I0,J0,K0,I1,J1,K1",
                 "Keep only the cells from the first to the second, both included. Dense formats "
                 "cover all of them.",
                 box, boxFrom);
  ModelInput input(program);
  ModelResult result(program, true);

  return program.run(argc, argv, [&] {
    api::OperandOptions opening = result.prepare(to);
    opening.tree.format = from;
    opening.tree.isCopy = true;
    result.options().box = box;
    result.write(input.openVoxels(opening));
  });
}
