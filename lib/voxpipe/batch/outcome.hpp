#pragma once

#include "voxpipe/batch/plan.hpp"

namespace voxpipe::batch {

/// How a run ended. Its records last as long as the Baker.
struct Outcome {
  Plan plan;
  /// "path: cause" for each folder that hid its files.
  std::vector<std::string> unlisted;
  /// From the output folder.
  std::vector<std::string> pruned;
  /// What went wrong beside the baking, and left every output right.
  std::vector<std::string> troubles;
};

std::string manifestOf(const Outcome& outcome);

/// One page of HTML that needs no other file. It takes the pictures from the output folder.
void writeReport(const Outcome& outcome, const std::string& outFolder, ByteSink& page);

}  // namespace voxpipe::batch
