#include "voxpipe/core/assert.hpp"

#include <cstdio>
#include <cstdlib>

namespace voxpipe {

void failAssertion(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: assertion failed: %s\n", file, line, condition);
  std::abort();
}

}  // namespace voxpipe
