#include "common/grid_flags.hpp"
#include "common/result_flags.hpp"
#include "common/shape_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxshape",
      "Lengths are in world units. A cell is set when its centre is inside, and a solid that is "
      "written as a mesh is exact. A picture becomes a "
      "slab with a voxel for each pixel of at least half alpha. A height map becomes terrain, with "
      "a column for each pixel unless --size stretches it.",
      {"voxshape sphere --radius 1 -s 0.02 --color c04030 -o ball.svt",
       "voxshape cylinder --radius 0.4 --height 3 --axis x --like ball.svt -o rod.svt",
       "voxshape box --size 30,8,8 --rotate z30 -o bar.stl",
       "voxshape image toadstool.png --depth 4 -o slab.vox",
       "voxshape heightmap toadstool.png --height 20 --texture toadstool.png -o hills.vox"},
  });
  const ShapeFlags shape(program);
  const GridFlags grid(
      program, "Fit a grid with N cells along the longest side; for a mesh, by default 256.",
      "Use cells of this size; for a tree, by default 1.");
  ModelResult result(program);

  return program.run(argc, argv, [&] {
    shape.check();
    grid.check();
    requireAtMostOne({&result.flags().palette(), program.find("--no-color")});
    api::OperandOptions options = result.prepare();
    options.resolution = grid.resolution();
    options.source.voxelize.grid = grid.grid(program);
    result.write(api::makeShapeFor(shape.resolve(program), options, program.context()));
  });
}
