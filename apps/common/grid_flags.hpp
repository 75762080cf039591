#pragma once

#include "common/program.hpp"

namespace voxpipe::app {

/// -r, -s, --origin and --like.
class GridFlags {
 public:
  GridFlags(OptionSet& options, const std::string& resolutionHelp, const std::string& sizeHelp);

  const Option& size() const { return size_; }
  const Option& origin() const { return origin_; }

  /// Throws OptionError if they conflict.
  void check() const;
  const std::optional<int>& resolution() const { return resolution_; }
  /// Nothing unless -s, --origin or --like is given. `program` opens the file of --like.
  std::optional<Grid> grid(Program& program) const;

 private:
  std::optional<int> resolution_;
  Grid grid_;
  std::string likePath_;
  const Option& fit_;
  const Option& size_;
  const Option& origin_;
  const Option& like_;
};

void addMaxSurfaceOption(OptionSet& options, double& limit);

}  // namespace voxpipe::app
