#pragma once

// For kernel files, which include this before <hwy/foreach_target.h>. It stands in for Highway's
// own dispatch, which needs libhwy.so. The build defines HWY_TARGET_INCLUDE.

#include <array>

#include "voxpipe/core/simd.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a name inside a namespace.
#ifdef __x86_64__
#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_BROKEN_EMU128 1  // Makes HWY_SCALAR the fallback with every compiler.
#define HWY_DISABLED_TARGETS (~(HWY_SCALAR | HWY_SSE4 | HWY_AVX2 | HWY_AVX3))
/// The version of a kernel for simdTarget().
#define VOXPIPE_DISPATCH(kernel)                                   \
  (std::array{&N_SCALAR::kernel, &N_SSE4::kernel, &N_AVX2::kernel, \
              &N_AVX3::kernel}[static_cast<std::size_t>(voxpipe::simdTarget())])
#elif defined(__aarch64__)
#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_BROKEN_EMU128 1
#define HWY_DISABLED_TARGETS (~(HWY_SCALAR | HWY_NEON))
#define VOXPIPE_DISPATCH(kernel) \
  (voxpipe::simdTarget() == voxpipe::SimdTarget::kNeon ? &N_NEON::kernel : &N_SCALAR::kernel)
#else
#define HWY_COMPILE_ONLY_SCALAR
#define VOXPIPE_DISPATCH(kernel) (&N_SCALAR::kernel)
#endif
// NOLINTEND(bugprone-macro-parentheses)
