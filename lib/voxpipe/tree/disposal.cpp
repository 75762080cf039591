#include "voxpipe/tree/disposal.hpp"

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/thread_share.hpp"

namespace voxpipe {

void Disposal::drop(RegionRef region) {
  constexpr std::size_t kGrain = 16;
  if (!region || region.isShared()) return;
  waiting_.insert(waiting_.end(), region->children().begin(), region->children().end());
  region = {};
  if (waiting_.size() < batchOf(2 * kGrain)) return;
  freeing_.wait();
  going_ = std::exchange(waiting_, {});
  freeing_.start([this] {
    parallelForRanges(going_.size(), kGrain, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) going_[i] = {};
    });
  });
}

}  // namespace voxpipe
