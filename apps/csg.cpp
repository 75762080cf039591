#include <algorithm>

#include "common/operand_flags.hpp"
#include "common/result_flags.hpp"
#include "common/shape_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "csg",
      "Works from left to right; where operands overlap, the left-most one's values stay. Meshes "
      "and shapes are put on one grid, and keep their sharp edges. Trees must share a grid; "
      "origins a whole number of cells apart count as the same. The extension of -o picks a mesh "
      "or a voxel format.",
      {"csg subtract toadstool.obj --shape 'cylinder --radius 0.2 --height 9' -o drilled.stl",
       "voxshape sphere --radius 20 -o ball.svt",
       "voxshape box --size 32,32,32 | csg intersect - ball.svt -o die.svt",
       "csg paint die.svt --shape 'box --size 40,6,40 --color d04030' -o striped.vox"},
  });
  api::CsgOperation operation{};
  api::CsgOptions options;
  // A path or a shape, in the order of the command line.
  std::deque<std::variant<std::string, ShapeArgument>> arguments;
  program
      .choice("OPERATION", {"union", "intersect", "subtract", "paint"},
              "subtract takes all the others from the first; paint gives the first their colours "
              "and materials, where they are.",
              operation)
      .isRequired = true;
  Option& files =
      program.option("MODEL", "PATH", "Meshes or trees, of which one may be - for standard input.",
                     [&](const std::string& path) { arguments.emplace_back(path); });
  Option& shapes = program.option(
      "--shape", "ARGUMENTS",
      "A further operand, in its place among the others: the arguments of voxshape, in quotes.",
      [&](const std::string& text) {
        arguments.emplace_back(std::in_place_type<ShapeArgument>, text);
      });
  files.isRepeatable = shapes.isRepeatable = true;
  program.choice("--cut-from", {"first", "cutter"},
                 "Whose values the cut faces get; by default the first operand's.",
                 options.cutFrom);
  program.flag("--resample", "Put trees with another grid onto the first one's.", options.resample);
  OperandFlags inputs(program);
  ModelResult result(program);

  return program.run(argc, argv, [&] {
    if (arguments.size() < 2) {
      throw OptionError("there must be two operands or more; - is standard input");
    }
    if (std::ranges::count(files.values, "-") > 1) {
      throw OptionError("only one operand can be standard input");
    }
    api::validate(operation, options);
    inputs.prepare(result.prepare());
    options.maxSurface = inputs.maxSurface();

    std::vector<api::Operand> operands;
    for (const auto& argument : arguments) {
      const auto* path = std::get_if<std::string>(&argument);
      operands.push_back(path != nullptr
                             ? inputs.open(*path)
                             : api::Operand{std::get<ShapeArgument>(argument).resolve(program)});
    }
    inputs.warnIfIdle();
    result.write(
        api::csg(operation, std::move(operands), inputs.options(), options, program.context()));
  });
}
