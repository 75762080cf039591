#include <cmath>

#include "common/trees.hpp"
#include "common/turn_flags.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/pipeline/turning.hpp"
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

/// Adds --rotate and --mirror, which apply in the order given, and --scale.
void addTurnOptions(Program& program, Matrix& turn) {
  addRotateOption(program, turn,
                  "Turn counter-clockwise about an axis, by degrees; may be repeated.");
  const std::vector<std::string> axes{"x", "y", "z"};
  Option& mirror = program.option("--mirror", "x|y|z", "Reverse an axis; may be repeated.",
                                  [&turn, axes](const std::string& text) {
                                    for (int column = 0; column < 3; ++column) {
                                      turn[column][static_cast<int>(choiceFrom(text, axes))] *= -1;
                                    }
                                  });
  mirror.choices = axes;
  mirror.isRepeatable = true;
  program.option("--scale", "F", "Make the model F times as large, in cells of the same size.",
                 [&turn](const std::string& text) {
                   const double factor = positiveFrom(text);
                   if (factor < 1e-6 || factor > 1e6) {
                     throw UsageError("it must be from 1e-6 to 1e6");
                   }
                   turn *= factor;
                 });
}

/// Moves the low corner or the middle of the bounds to the origin of the grid or of the world.
Stream placed(Tree tree, bool byMiddle, bool inWorld) {
  Box bounds = boundsOf(tree);
  if (bounds.empty()) bounds = {{}, Coord::all(-1)};
  const Coord twiceAnchor = bounds.min + (byMiddle ? bounds.max + Coord::all(1) : bounds.min);
  const double size = tree.info().grid.size;
  if (inWorld) tree.setGrid({size, toVec3(twiceAnchor & 1) * (-size / 2)});
  return translate(streamOf(std::move(tree)), -(twiceAnchor >> 1));
}

}  // namespace

int main(int argc, char** argv) {
  Program program({
      "translate",
      "move, turn, mirror or scale a voxel tree",
      "First come --rotate, --mirror and --scale, about the grid's origin and in the order given; "
      "then "
      "--to-origin or --center; then --by. The grid stays, so the result still lines up for csg; "
      "only quarter turns and placing with --world move it.",
      {"voxshape box --size 4,8,2 | translate --by -3,0,2 -o moved.svt",
       "translate moved.svt --rotate y90 --to-origin -o turned.svt",
       "voxshape box --size 20,8,8 --with surface | translate --rotate z30 --scale 2 -o bar.svt"},
      "voxtranslate",
  });
  TreeInput input(program);
  Vec3 distance(0);
  Matrix turn(1);
  double maxSurface = kDefaultMaxSurface;
  const Option& by = program.option("--by", "X,Y,Z", "Move by this many cells.",
                                    [&](const std::string& text) { distance = vectorFrom(text); });
  const Option& world = program.flag(
      "--world",
      "Take --by in world units, and the world's origin for the grid's in the other options.");
  addTurnOptions(program, turn);
  const Option& toOrigin =
      program.flag("--to-origin", "Move the low corner of the bounds to the origin.");
  const Option& center = program.flag("--center", "Move the middle of the bounds to the origin.");
  addMaxSurfaceOption(program, maxSurface);
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    requireAtMostOne({&toOrigin, &center});
    requireFor(by, world.isGiven || distance == glm::round(distance),
               "whole numbers of cells, or --world");
    result.prepare(program.outputPath());
    Stream tree = result.open(input.path());
    const Grid grid = tree->info().grid;
    if (world.isGiven) distance /= grid.size;
    const bool isPlaced = toOrigin.isGiven || center.isGiven;
    const std::optional<Orientation> orientation = asOrientation(turn);
    // What is sampled anew in any case, or is exact within its cells, can move by a part of one.
    const bool isExact =
        !isPlaced && (!orientation || tree->info().channels.has(Channel::kSurface));
    const Vec3 fraction = isExact ? distance - glm::round(distance) : Vec3(0);
    const Coord cells = cellsOf(distance - fraction, program);

    if (!orientation || glm::length(fraction) > 1e-3) {
      const Vec3 pivot = world.isGiven ? grid.toGrid(Vec3(0)) : Vec3(0);
      const Tree whole = collect(tree);
      tree = streamOf(naming(input.name(), [&] {
        return transform(whole, {turn, pivot - turn * pivot + fraction}, grid, maxSurface);
      }));
    } else if (*orientation != Orientation{}) {
      Tree whole = orient(collect(tree), *orientation);
      if (world.isGiven) whole.setGrid({grid.size, (*orientation)(grid.origin)});
      tree = streamOf(std::move(whole));
    }
    if (isPlaced) tree = placed(collect(tree), center.isGiven, world.isGiven);
    result.write(translate(std::move(tree), cells));
  });
}
