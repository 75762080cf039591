#include "common/grid_flags.hpp"

#include "voxpipe/api/operands.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe::app {

GridFlags::GridFlags(OptionSet& options, const std::string& resolutionHelp,
                     const std::string& sizeHelp)
    : fit_(options.integer("-r,--resolution", resolutionHelp, resolution_, 1, api::kMaxResolution)),
      size_(options.parsed("-s,--voxel-size", "SIZE", sizeHelp, grid_.size, positiveFrom)),
      origin_(options.parsed("--origin", "X,Y,Z", "Where cell 0,0,0 begins; by default at 0,0,0.",
                             grid_.origin, vectorFrom)),
      like_(options.text("--like", "TREE", "Use the grid of this tree or mesh.", likePath_)) {}

void GridFlags::check() const {
  requireAtMostOne({&fit_, &size_, &like_});
  requireAtMostOne({&fit_, &origin_, &like_});
}

std::optional<Grid> GridFlags::grid(Program& program) const {
  if (like_.isGiven) return api::readGrid(program.open(likePath_), program.context());
  return size_.isGiven || origin_.isGiven ? std::optional(grid_) : std::nullopt;
}

void addMaxSurfaceOption(OptionSet& options, double& limit) {
  options.parsed(
      "--max-surface", "N",
      fmt::format("Refuse a job of more than about N surface voxels; by default {:g}.", limit),
      limit, positiveFrom);
}

}  // namespace voxpipe::app
