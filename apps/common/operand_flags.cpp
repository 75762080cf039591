#include "common/operand_flags.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace voxpipe::app {
namespace {

/// The options of voxelize that --help describes for every program.
constexpr std::array kDescribed{"--resolution", "--voxel-size", "--like", "--up"};
/// Those that also bear on a tree or a shape.
constexpr std::array kForAnyOperand{"--resolution", "--voxel-size", "--origin",     "--like",
                                    "--up",         "--with",       "--max-surface"};

}  // namespace

OperandFlags::OperandFlags(Program& program)
    : program_(program),
      firstOption_(program.options().size()),
      source_(program, "a tree's own grid, else 256, or 128 for blocks"),
      endOfOptions_(program.options().size()) {
  program.addDepfileOption();
  for (std::size_t i = firstOption_; i < program.options().size(); ++i) {
    Option& option = program.options()[i];
    option.isBorrowed = std::ranges::count(kDescribed, option.longName()) == 0;
  }
}

void OperandFlags::prepare(api::OperandOptions forResult) {
  source_.check(program_.find("--palette"));
  options_ = source_.resolve(program_, std::move(forResult));
}

api::Operand OperandFlags::open(const std::string& path) {
  Context context = program_.context();
  // The operands are read side by side, and the first one drives the bar.
  if (std::exchange(hasOpened_, true)) context.progress = ignoreProgress;
  api::Operand operand = api::openOperand(program_.open(path), options_, context);
  hasMesh_ |= operand.isMesh();
  return operand;
}

void OperandFlags::warnIfIdle() const {
  for (std::size_t i = firstOption_; i < endOfOptions_ && !hasMesh_; ++i) {
    const Option& option = program_.options()[i];
    if (option.isGiven && std::ranges::count(kForAnyOperand, option.longName()) == 0) {
      program_.warn(option.longName() + " has no effect, since no input is a mesh");
    }
  }
}

ModelInput::ModelInput(Program& program) : program_(program), flags_(program) {
  program.text("MODEL", "PATH",
               "A mesh as " + meshInputFormats() + ", or a tree as " + treeInputFormats() +
                   "; by default, or as -, standard input. A mesh is voxelized first, so its parts "
                   "fuse and detail under a cell may be lost.",
               path_);
}

api::Operand ModelInput::open(api::OperandOptions forResult) {
  flags_.prepare(std::move(forResult));
  api::Operand operand = flags_.open(path_);
  flags_.warnIfIdle();
  return operand;
}

api::Voxels ModelInput::openVoxels(api::OperandOptions forResult) {
  api::Operand operand = open(std::move(forResult));
  return api::toVoxels(std::move(operand), options(), program_.context());
}

}  // namespace voxpipe::app
