#pragma once

// One function for each thing that a program does. The programs and voxbake call these same
// functions, so a library user gets the same bytes as the command line gives.
//
//   using namespace voxpipe;
//   api::Voxels statue = api::voxelize("statue.obj");
//   api::writeMesh(api::coarsen(std::move(statue)), "blocks.glb");
//
// These rules hold for every function:
//
// - The last argument is a Context, which gives the job its threads and its callbacks, and can
//   cancel it. Callbacks among the other options are not used.
// - A failure throws Error, whose kind says what went wrong. Options that are out of range or do
//   not go together throw OptionError, before any work. Each `validate` makes just that check.
// - A result may be lazy: the work is then done as it is read, and can fail or warn only then.
// - Any number of threads may call at once, each with Voxels of its own.
// - Lengths are in cells, unless a comment says that they are in world units.

#include "voxpipe/api/edits.hpp"
#include "voxpipe/api/meshes.hpp"
#include "voxpipe/api/operands.hpp"
#include "voxpipe/api/results.hpp"
#include "voxpipe/api/sources.hpp"
