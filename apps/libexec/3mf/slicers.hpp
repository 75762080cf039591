#pragma once

#include <set>

#include "libexec/3mf/model.hpp"

namespace voxpipe::threemf {

/// A slicer's project holds modifiers, support blockers and the like as ordinary meshes, and tells
/// their roles only in its own settings. Removes them from the root model.
void dropUnprinted(Package& package, Model& root, std::set<std::string>& warnings);

}  // namespace voxpipe::threemf
