#pragma once

namespace voxpipe::scenes {

enum class Format { kFbx, kDae, k3ds };

/// Where a scene comes from, which decides what some of its numbers mean.
struct Origin {
  Format format;
  bool isBlender;
};

}  // namespace voxpipe::scenes
