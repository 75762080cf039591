#pragma once

#include <string_view>
#include <vector>

namespace voxpipe {

/// The instruction sets that kernels are compiled for. All give the same results.
enum class SimdTarget { kScalar, kSse4, kAvx2, kAvx512, kNeon };

std::string_view nameOf(SimdTarget target);

/// The targets that this CPU runs, the best one last.
std::vector<SimdTarget> supportedSimdTargets();

/// The target in use: the best one, unless setSimdTarget chose another.
SimdTarget simdTarget();

/// `target` must be one of supportedSimdTargets().
void setSimdTarget(SimdTarget target);

}  // namespace voxpipe
