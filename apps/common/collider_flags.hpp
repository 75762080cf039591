#pragma once

#include "common/option_set.hpp"
#include "voxpipe/pipeline/colliders.hpp"

namespace voxpipe::app {

/// The options that shape convex hulls, for voxhull, mesh and voxbake.
class ColliderFlags {
 public:
  ColliderFlags(OptionSet& set, const std::string& countHelp)
      : count_(set.option(
            "--hulls", "N", countHelp,
            [this](const std::string& text) { options_.hulls.count = integerFrom(text, 1, 256); })),
        vertices_(set.option("--vertices", "N", "At most N vertices in a hull; by default 32.",
                             [this](const std::string& text) {
                               options_.hulls.vertices = integerFrom(text, 8, 255);
                             })),
        boxes_(set.flag("--boxes", "Make boxes along the axes in place of hulls.")),
        engine_(set.choice("--engine", {"none", "godot", "unreal"},
                           "Name the hulls so that this engine's importer makes colliders of them.",
                           options_.engine)) {}

  const Option& count() const { return count_; }

  /// Throws OptionConflict; also, unless hulls `areMade`, for any option that shapes them.
  ColliderOptions resolve(bool areMade) const {
    requireAtMostOne({&vertices_, &boxes_});
    for (const Option* option : {&vertices_, &boxes_, &engine_}) {
      requireFor(*option, areMade, "--hulls");
    }
    ColliderOptions options = options_;
    options.hulls.areBoxes = boxes_.isGiven;
    return options;
  }

 private:
  ColliderOptions options_;
  const Option& count_;
  const Option& vertices_;
  const Option& boxes_;
  const Option& engine_;
};

}  // namespace voxpipe::app
