#include "common/shape_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxshape",
      "make a voxel tree of a simple solid, a picture or a height map",
      "Lengths are in world units. A cell is set when its centre is inside. A picture becomes a "
      "slab with a voxel for each pixel of at least half alpha. A height map becomes terrain, with "
      "a column for each pixel unless --size stretches it.",
      {"voxshape sphere --radius 1 -s 0.02 --color c04030 -o ball.svt",
       "voxshape cylinder --radius 0.4 --height 3 --axis x --like ball.svt -o rod.svt",
       "voxshape box --size 30,8,8 --rotate z30 --with surface -o bar.svt",
       "voxshape image toadstool.png --depth 4 -o slab.vox",
       "voxshape heightmap toadstool.png --height 20 --texture toadstool.png -o hills.vox"},
  });
  const ShapeFlags shape(program);
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    shape.check(result.flags().palette());
    result.prepare();
    result.write(shape.make(program));
  });
}
