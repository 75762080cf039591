#pragma once

#include <array>

#include "voxpipe/core/binary.hpp"

namespace voxpipe::codec {

/// Splits a payload that starts with the 32-bit size of each section. `fail(cause)` throws.
template <std::size_t Count, class Fail>
std::array<std::string_view, Count> splitSections(std::string_view payload, const Fail& fail) {
  using Sizes = std::array<std::uint32_t, Count>;
  if (payload.size() < sizeof(Sizes)) fail("it has no table of sections");
  const auto sizes = fromBytes<Sizes>(payload);
  payload.remove_prefix(sizeof sizes);
  std::array<std::string_view, Count> sections;
  for (std::size_t section = 0; section < Count; ++section) {
    if (sizes[section] > payload.size()) fail("a section runs past its end");
    sections[section] = payload.substr(0, sizes[section]);
    payload.remove_prefix(sizes[section]);
  }
  if (!payload.empty()) fail("bytes follow its last section");
  return sections;
}

}  // namespace voxpipe::codec
