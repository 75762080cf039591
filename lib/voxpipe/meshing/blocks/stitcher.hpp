#pragma once

#include <map>
#include <optional>
#include <vector>

#include "voxpipe/meshing/common/quad.hpp"

namespace voxpipe {

/// Joins quads across bricks and regions: first end to end along u, then along v. A quad that may
/// still grow waits for the region that it would grow into.
class Stitcher {
 public:
  /// Takes the quads of the region at `key`, which must come in stream order, and returns those
  /// that are now complete.
  std::vector<Quad> add(Coord key, std::vector<Quad> quads);

  std::vector<Quad> finish();

  /// Those that the last call left to wait for a later region.
  const std::vector<Quad>& deferred() const { return deferred_; }

 private:
  struct Waiting {
    std::vector<Quad> alongU;
    std::vector<Quad> alongV;
  };

  std::vector<Quad> settleUpTo(std::optional<Coord> last);

  std::map<Coord, Waiting> waiting_;
  std::vector<Quad> deferred_;
};

}  // namespace voxpipe
