#pragma once

#include <optional>

#include "common/hull_flags.hpp"

namespace voxpipe::app {

/// The options that say how a tree becomes a mesh, for mesh and voxbake.
class MeshFlags {
 public:
  explicit MeshFlags(OptionSet& set);

  /// The request for a mesh in this format, which may be empty. Throws OptionError if it cannot
  /// suit the path, whatever the input is.
  api::MeshRequest resolve(const std::string& format,
                           const std::optional<std::filesystem::path>& path) const;

 private:
  void addRefitOptions(OptionSet& set);

  api::MeshRequest request_;
  std::optional<HullFlags> hulls_;
};

}  // namespace voxpipe::app
