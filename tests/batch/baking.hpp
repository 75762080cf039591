#pragma once

#include "support/scratch.hpp"

namespace voxpipe::test {

/// With the toadstool in src/a.
class Bake : public Scratch {
 protected:
  Bake() { output("mkdir -p src/a; cp $DATA/toadstool.* src/a/"); }

  /// The assets that a run from src to out bakes, sorted.
  std::string baked(const std::string& options = "") const {
    return output("voxbake src out -r 8 -v " + options +
                  " 2>&1 | sed -n 's/.*info: baked //p' | sort");
  }

  std::string manifest(const std::string& filter) const {
    return output("jq -cr '" + filter + "' out/manifest.json");
  }

  static constexpr std::string_view kTriangle =
      "v 0 0 0\nv 1 0 0\nv 0 1 1\nvt 0 0\nf 1/1 2/1 3/1\n";
};

}  // namespace voxpipe::test
