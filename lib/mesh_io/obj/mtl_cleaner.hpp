#pragma once

#include <string>
#include <vector>

namespace voxpipe::obj {

/// One material of an MTL file.
struct CleanMaterial {
  std::string name;
  /// Its Kd, Ke and d with their maps, in a form that tinyobjloader reads correctly.
  std::string text;
  /// What was wrong with it, as "file:line: cause"; only of interest if it is used.
  std::vector<std::string> warnings;
};

std::vector<CleanMaterial> cleanMtl(std::string_view text, std::string_view fileName);

}  // namespace voxpipe::obj
