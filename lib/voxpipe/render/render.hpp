#pragma once

#include <optional>

#include "voxpipe/core/error.hpp"
#include "voxpipe/geometry/image.hpp"
#include "voxpipe/tree/tree.hpp"

namespace voxpipe {

inline constexpr int kMaxPictureSide = 8192;

struct RenderOptions {
  int width = 1024;
  int height = 1024;
  /// In degrees. At 0 and 0 the camera is on +z; the azimuth takes it toward +x, the elevation up.
  double azimuth = 35;
  double elevation = 25;
  /// May be transparent.
  Color background{0x2b, 0x2f, 0x36};

  /// Leaves out what lies between the camera and a layer of cells.
  struct Cut {
    int axis;
    std::optional<std::int32_t> layer;  // By default the middle one.
  };
  std::optional<Cut> cut{};

  Progress progress = ignoreProgress;

  /// Draws the surface channel in place of blocks; or for a tree without it, a smooth estimate.
  bool isSmooth = false;
  /// Shows z as up. At 0 and 0 the camera is then on -y.
  bool isZUp = false;
};

/// A lit, anti-aliased, orthographic picture that the tree just fills.
Image render(const Tree& tree, const RenderOptions& options = {});

}  // namespace voxpipe
