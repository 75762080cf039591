#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "voxpipe/core/byte_stream.hpp"
#include "voxpipe/core/helper.hpp"

namespace voxpipe::libexec {

/// The other end of runHelper, and the whole of a helper's main: reads the request, lets `work`
/// reply, and exits. What `work` throws becomes the caller's Error. What a library prints to
/// standard output does not reach the reply.
[[noreturn]] void serve(const std::function<void(std::string_view request, ByteSink& reply)>& work);

/// Writes the bytes after their 64-bit length.
void writeCounted(std::string_view bytes, ByteSink& reply);

/// From now on, asking for more memory than this in all is a refusal that names the limit.
void limitMemory(std::uint64_t bytes);

}  // namespace voxpipe::libexec
