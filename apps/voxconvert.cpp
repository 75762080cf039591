#include "common/trees.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

namespace {

Box boxFrom(const std::string& text) {
  const auto parts = partsFrom(text, ',', 6, "I0,J0,K0,I1,J1,K1");
  Box box;
  for (int axis = 0; axis < 3; ++axis) {
    box.min[axis] = integerFrom(parts[axis], -kCoordLimit, kCoordLimit - 1);
    box.max[axis] = integerFrom(parts[3 + axis], -kCoordLimit, kCoordLimit - 1);
  }
  if (box.empty()) throw UsageError("the low corner comes first, on each axis");
  return box;
}

}  // namespace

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
  std::optional<Box> box;
  program.option("--box", "I0,J0,K0,I1,J1,K1",
                 "Keep only the cells from the first to the second, both included. Dense formats "
                 "cover all of them.",
                 [&](const std::string& text) { box = boxFrom(text); });
  TreeReadOptions reading;
  program
      .option("--with", "CHANNELS",
              "material: also read the materials and named parts of vox and qb, and Minecraft's "
              "blocks.",
              [&](const std::string& text) {
                reading.materials = !channelsFrom(text, {Channel::kMaterial}).empty();
              })
      .isRepeatable = true;
  TreeResult result(program, true);

  return program.run(argc, argv, [&] {
    result.prepare(program.outputPath(), to.isGiven ? writable[toIndex] : "");
    if (from.isGiven) reading.format = readable[fromIndex];
    result.write(result.open(input.path(), true, reading, true), box);
  });
}
