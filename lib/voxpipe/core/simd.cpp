#include "voxpipe/core/simd.hpp"

#include <array>
#include <atomic>

namespace voxpipe {
namespace {

std::atomic<SimdTarget>& chosenTarget() {
  static std::atomic<SimdTarget> target = supportedSimdTargets().back();
  return target;
}

}  // namespace

std::string_view nameOf(SimdTarget target) {
  constexpr std::array kNames{"scalar", "sse4", "avx2", "avx512", "neon"};
  return kNames[static_cast<std::size_t>(target)];
}

std::vector<SimdTarget> supportedSimdTargets() {
  std::vector targets{SimdTarget::kScalar};
#ifdef __x86_64__
  // The features that Highway compiles each target with, but for F16C, which no kernel uses.
  if (!(__builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("pclmul") &&
        __builtin_cpu_supports("aes"))) {
    return targets;
  }
  targets.push_back(SimdTarget::kSse4);
  if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
        __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma"))) {
    return targets;
  }
  targets.push_back(SimdTarget::kAvx2);
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw")) {
    targets.push_back(SimdTarget::kAvx512);
  }
#elif defined(__aarch64__)
  targets.push_back(SimdTarget::kNeon);
#endif
  return targets;
}

SimdTarget simdTarget() { return chosenTarget().load(std::memory_order_relaxed); }

void setSimdTarget(SimdTarget target) { chosenTarget() = target; }

}  // namespace voxpipe
