#pragma once

#include "voxpipe/surface/cube.hpp"

namespace voxpipe {

/// The way to span an outline that always works: the cube's whole boundary is drawn toward one
/// point. What was air on it becomes the skin of a small solid hub, and the outline sweeps the
/// walls that join the hub to the faces. Rays from one point cannot cross.
void spanByHub(Cube& cube);

}  // namespace voxpipe
