#pragma once

#include <vector>

#include "voxpipe/core/background.hpp"
#include "voxpipe/tree/branch.hpp"

namespace voxpipe {

/// Lets go of regions on idle threads. Freeing their leaves is a twentieth of a stage's work.
class Disposal {
 public:
  /// `region` may be null.
  void drop(RegionRef region);

 private:
  std::vector<BrickRef> waiting_;
  std::vector<BrickRef> going_;
  Background freeing_;
};

}  // namespace voxpipe
