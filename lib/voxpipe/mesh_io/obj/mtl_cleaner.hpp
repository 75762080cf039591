#pragma once

#include <optional>
#include <string>
#include <vector>

namespace voxpipe::obj {

/// One material of an MTL file.
struct CleanMaterial {
  std::string name;
  /// Its Kd, Ke and maps, in a form that tinyobjloader reads correctly.
  std::string text;
  /// What was wrong with it, as "file:line: cause"; only of interest if it is used.
  std::vector<std::string> warnings;

  // Each from 0 to 1.
  std::optional<float> dissolve{};
  std::optional<float> transparency{};
  std::optional<float> metal{};
  std::optional<float> roughness{};
  /// How many times as bright as its Ke in `text` it is.
  float brightness = 1;
};

std::vector<CleanMaterial> cleanMtl(std::string_view text, std::string_view fileName);

}  // namespace voxpipe::obj
