#pragma once

namespace voxpipe {

/// Prints the condition and its place to standard error, and aborts.
[[noreturn]] void failAssertion(const char* condition, const char* file, int line);

}  // namespace voxpipe

// VOXPIPE_ASSERT states an invariant, or a duty of the caller. Bad input must never make one false:
// that gets an Error. Test builds check it. Other builds only compile it, so it must have no side
// effect. Unlike assert, it does not also turn on the checks in GLM's every operator.
#ifdef VOXPIPE_ASSERTIONS
#define VOXPIPE_ASSERT(...) \
  ((__VA_ARGS__) ? void() : ::voxpipe::failAssertion(#__VA_ARGS__, __FILE__, __LINE__))
#else
#define VOXPIPE_ASSERT(...) static_cast<void>(false && (__VA_ARGS__))
#endif
