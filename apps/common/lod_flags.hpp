#pragma once

#include "common/option_set.hpp"
#include "voxpipe/api/edits.hpp"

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
               enclose_);
  }

  api::CoarsenOptions resolve(int levels) const {
    constexpr std::array kKeeps{LodOptions::kAny, LodOptions::kMajority, LodOptions::kAll};
    return {levels, kKeeps[keep_], enclose_};
  }

 private:
  bool enclose_ = false;
  std::size_t keep_ = 0;
};

}  // namespace voxpipe::app
