#pragma once

#include <cstddef>

#include "voxpipe/core/cancel.hpp"

namespace voxpipe {

/// throwIfCancelled for a loop whose steps are too cheap to afford a call each. Give it the number
/// of the step, counted up or down by one. Steps of up to 5 microseconds are checked every 20 ms.
inline void throwIfCancelledAt(std::size_t step) {
  constexpr std::size_t kStepsBetweenChecks = 4096;
  if (step % kStepsBetweenChecks == 0) [[unlikely]] {
    throwIfCancelled();
  }
}

}  // namespace voxpipe
