#pragma once

#include "common/option_set.hpp"
#include "voxpipe/ops/ops.hpp"

namespace voxpipe::app {

/// The options that say how a level is made from the finer one, for lod and voxbake.
class LodFlags {
 public:
  explicit LodFlags(OptionSet& set) {
    set.choice("--keep", {"any", "majority", "all"},
               "Keep a parent that has one child (the default), at least four, or all eight.",
               keep_);
    set.choice("--vertex", {"mean", "enclose"},
               "Average the vertices (the default), or push them outward for a collision mesh.",
               options_.enclose);
  }

  LodOptions resolve() const {
    LodOptions options = options_;
    options.keep = std::array{LodOptions::kAny, LodOptions::kMajority, LodOptions::kAll}[keep_];
    return options;
  }

 private:
  LodOptions options_;
  std::size_t keep_ = 0;
};

}  // namespace voxpipe::app
