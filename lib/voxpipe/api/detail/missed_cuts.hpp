#pragma once

#include "voxpipe/api/detail/job.hpp"

namespace voxpipe::api {

/// Watches a subtraction as it streams by, to give a hint if a cutter removes nothing.
class MissedCuts {
 public:
  /// Taps the operands, of which the first is the one that is cut.
  explicit MissedCuts(std::vector<Voxels>& operands);

  /// The same stream, which gives any hints at its end.
  Stream watch(Stream result, Warn hint) const;

 private:
  struct Seen;
  std::shared_ptr<Seen> seen_;
};

}  // namespace voxpipe::api
