#pragma once

#include "voxpipe/surface/lattice.hpp"

namespace voxpipe {

/// A wire is stored as a tube that is wider than itself, so as a cutter it would make too wide a
/// hole. This takes such tubes out of `cutter`, except where `body` has the same tube. Both have
/// one box and are indexed, and stay so. Returns whether a tube would have cut the body in this
/// brick.
bool dropWires(Lattice& cutter, const Lattice& body);

}  // namespace voxpipe
