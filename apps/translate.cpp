#include <cmath>

#include <fmt/core.h>

#include "common/trees.hpp"
#include "voxpipe/ops/ops.hpp"
#include "voxpipe/tree/extent.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

namespace {

/// Rounds to whole cells, with a warning if that shows.
Coord cellsOf(const Vec3& distance, Program& program) {
  const Vec3 whole = glm::round(distance);
  Coord cells;
  for (int axis = 0; axis < 3; ++axis) {
    if (!(std::abs(whole[axis]) <= INT32_MAX)) {
      throw Error(fmt::format("a move of {:g} cells ends beyond the coordinate limit of {}",
                              whole[axis], kCoordLimit));
    }
    cells[axis] = static_cast<std::int32_t>(whole[axis]);
  }
  if (glm::length(distance - whole) > 0.01) {
    program.warn(fmt::format("--by is {:g},{:g},{:g} cells; moving by {},{},{}", distance.x,
                             distance.y, distance.z, cells.x, cells.y, cells.z));
  }
  return cells;
}

/// Adds --rotate and --mirror, which apply in the order given.
void addTurnOptions(Program& program, Orientation& orientation) {
  std::vector<std::string> rotations;
  for (const char* axis : {"x", "y", "z"}) {
    for (const char* angle : {"90", "180", "270"}) rotations.push_back(std::string(axis) + angle);
  }
  Option& rotate = program.option(
      "--rotate", "x90|y180|z270...", "Turn counter-clockwise about an axis; may be repeated.",
      [&orientation, rotations](const std::string& text) {
        const auto index = static_cast<int>(choiceFrom(text, rotations));
        orientation = orientation.then(Orientation::rotation(index / 3, index % 3 + 1));
      });
  rotate.choices = rotations;
  const std::vector<std::string> axes{"x", "y", "z"};
  Option& mirror = program.option(
      "--mirror", "x|y|z", "Reverse an axis; may be repeated.",
      [&orientation, axes](const std::string& text) {
        orientation =
            orientation.then(Orientation::mirror(static_cast<int>(choiceFrom(text, axes))));
      });
  mirror.choices = axes;
  rotate.isRepeatable = mirror.isRepeatable = true;
}

}  // namespace

int main(int argc, char** argv) {
  Program program({
      "translate",
      "move, turn or mirror a voxel tree",
      "First come --rotate and --mirror, about the grid's origin and in the order given; then "
      "--to-origin or --center; then --by. The grid stays, so the result still lines up for csg; "
      "only turning or placing with --world moves it.",
      {"voxshape box --size 4,8,2 | translate --by -3,0,2 -o moved.svt",
       "translate moved.svt --rotate y90 --to-origin -o turned.svt"},
      "voxtranslate",
  });
  TreeInput input(program);
  Vec3 distance(0);
  Orientation orientation;
  const Option& by = program.option("--by", "X,Y,Z", "Move by this many cells.",
                                    [&](const std::string& text) { distance = vectorFrom(text); });
  const Option& world = program.flag(
      "--world",
      "Take --by in world units, and the world's origin for the grid's in the other options.");
  addTurnOptions(program, orientation);
  const Option& toOrigin =
      program.flag("--to-origin", "Move the low corner of the bounds to the origin.");
  const Option& center = program.flag("--center", "Move the middle of the bounds to the origin.");
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    requireAtMostOne({&toOrigin, &center});
    requireFor(by, world.isGiven || distance == glm::round(distance),
               "whole numbers of cells, or --world");
    result.prepare(program.outputPath());
    Stream tree = result.open(input.path());
    const Coord cells = cellsOf(distance / (world.isGiven ? tree->info().grid.size : 1), program);

    const bool isPlaced = toOrigin.isGiven || center.isGiven;
    if (isPlaced || orientation != Orientation{}) {
      Tree whole = orient(collect(tree), orientation);
      const Box bounds = isPlaced && !whole.empty() ? boundsOf(whole) : Box{{}, Coord::all(-1)};
      const Coord twiceAnchor =
          bounds.min + (center.isGiven ? bounds.max + Coord::all(1) : bounds.min);
      const Coord anchor = twiceAnchor >> 1;
      const Grid grid = whole.info().grid;
      if (world.isGiven) {
        whole.setGrid({grid.size, isPlaced ? toVec3(twiceAnchor & 1) * (-grid.size / 2)
                                           : orientation(grid.origin)});
      }
      tree = translate(streamOf(std::move(whole)), -anchor);
    }
    result.write(translate(std::move(tree), cells));
  });
}
