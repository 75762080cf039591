#include "common/trees.hpp"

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
  TreeInput input(program);
  const std::vector<std::string> readable = readableTreeFormats();
  const std::vector<std::string> writable = writableTreeFormats();
  std::size_t fromIndex = 0;
  std::size_t toIndex = 0;
  const Option& from =
      program.choice("--from", readable, "The input's format, whatever its content.", fromIndex);
  const Option& to =
      program.choice("--to", writable, "The output's format, whatever its extension.", toIndex);
  TreeResult result(program, true);

  return program.run(argc, argv, [&] {
    result.prepare(program.outputPath(), to.isGiven ? writable[toIndex] : "");
    result.write(input.open(
        {.format = from.isGiven ? readable[fromIndex] : "", .blocks = result.colors().blocks}));
  });
}
