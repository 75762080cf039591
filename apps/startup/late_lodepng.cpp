// Stands in for the functions of lodepng that the library calls, and loads it on the first call.

#include <dlfcn.h>
#include <lodepng.h>

#include "voxpipe/core/error.hpp"

namespace {

template <class Function>
Function* real(Function& /*standIn*/, const char* symbol) {
  static void* const library = ::dlopen(VOXPIPE_LODEPNG, RTLD_LAZY | RTLD_LOCAL);
  void* const address = library != nullptr ? ::dlsym(library, symbol) : nullptr;
  if (address == nullptr) {
    throw voxpipe::Error("cannot write a PNG without " VOXPIPE_LODEPNG "; install lodepng");
  }
  return reinterpret_cast<Function*>(address);
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): the names are lodepng's.
void lodepng_state_init(LodePNGState* state) {
  real(lodepng_state_init, "_Z18lodepng_state_initP12LodePNGState")(state);
}

void lodepng_state_cleanup(LodePNGState* state) {
  real(lodepng_state_cleanup, "_Z21lodepng_state_cleanupP12LodePNGState")(state);
}

const char* lodepng_error_text(unsigned code) {
  return real(lodepng_error_text, "_Z18lodepng_error_textj")(code);
}

unsigned lodepng_encode(unsigned char** out, size_t* outsize, const unsigned char* image,
                        unsigned w, unsigned h, LodePNGState* state) {
  return real(lodepng_encode, "_Z14lodepng_encodePPhPmPKhjjP12LodePNGState")(out, outsize, image, w,
                                                                             h, state);
}
// NOLINTEND(readability-identifier-naming)
