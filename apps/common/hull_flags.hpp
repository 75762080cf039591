#pragma once

#include "common/option_set.hpp"
#include "voxpipe/api/meshes.hpp"

namespace voxpipe::app {

/// The options that shape convex hulls, for voxhull, mesh and voxbake.
class HullFlags {
 public:
  HullFlags(OptionSet& set, const std::string& countHelp)
      : count_(set.integer("--hulls", countHelp, options_.count, 1, api::kMaxHulls)),
        vertices_(set.integer("--vertices", "At most N vertices in a hull; by default 32.",
                              options_.vertices, api::kMinHullVertices, api::kMaxHullVertices)),
        boxes_(set.flag("--boxes", "Make boxes along the axes in place of hulls.", options_.boxes)),
        engine_(set.choice("--engine", {"none", "godot", "unreal"},
                           "Name the hulls so that this engine's importer makes colliders of them.",
                           options_.engine)) {}

  const api::HullOptions& options() const { return options_; }
  bool hasCount() const { return count_.isGiven; }

  /// For a program that makes hulls only if --hulls is given. Throws OptionError.
  void checkAsExtra() const {
    api::validate(options_);
    for (const Option* option : {&vertices_, &boxes_, &engine_}) {
      requireFor(*option, hasCount(), "--hulls");
    }
  }

 private:
  api::HullOptions options_;
  const Option& count_;
  const Option& vertices_;
  const Option& boxes_;
  const Option& engine_;
};

}  // namespace voxpipe::app
