#pragma once

#include "voxpipe/surface/lattice.hpp"
#include "voxpipe/voxelize/raster/snapped_mesh.hpp"

namespace voxpipe {

/// The margin of samples that lets all bricks agree on a wire.
inline constexpr int kWireMargin = 5;

/// Whether it is narrow, or ends in a needle.
bool couldBeOnWire(const Triangle& triangle);

/// A wire can pass between the samples without meeting an edge. Where the triangles do that,
/// returns the lattice with a tube added that is just thick enough to be seen; else null. The
/// result is valid until this thread's next call.
///
/// If `bounds` are given, the tubes keep within those cells as far as they can. The bounds and the
/// triangles are relative to the brick's corner.
const Lattice* withWires(const Lattice& lattice, std::span<const Triangle> triangles,
                         const std::optional<Box>& bounds);

}  // namespace voxpipe
