#pragma once

// For kernel files, which include this before <hwy/foreach_target.h>. It stands in for Highway's
// own dispatch, which needs libhwy.so.

#include <array>

#include "voxpipe/core/simd.hpp"

// Highway includes this again for each instruction set: the kernel file, or the unit that holds it.
#define HWY_TARGET_INCLUDE __BASE_FILE__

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
// Highway then takes the NEON that every such CPU has; it would otherwise ask for AES too.
#define TOOLCHAIN_MISS_SYS_AUXV_H
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#define VOXPIPE_DISPATCH(kernel)                                                      \
  (voxpipe::simdTarget() == voxpipe::SimdTarget::kNeon ? &HWY_STATIC_DISPATCH(kernel) \
                                                       : &N_SCALAR::kernel)
#else
#define HWY_COMPILE_ONLY_SCALAR
#define VOXPIPE_DISPATCH(kernel) (&N_SCALAR::kernel)
#endif
// NOLINTEND(bugprone-macro-parentheses)
