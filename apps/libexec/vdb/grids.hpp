#pragma once

#include <string>
#include <string_view>

#include "voxpipe/tree/tree.hpp"

namespace voxpipe::vdb {

/// Adds a line to `warnings` for each thing that the tree cannot hold.
Tree treeOfFile(std::string_view file, std::string& warnings);

/// A fog volume "density" and, with colours, a grid "color" in linear light.
std::string fileOfTree(const Tree& tree);

/// A level set "distance", of a tree as writeLevelSet takes it.
std::string fileOfLevelSet(const Tree& distances, double band);

}  // namespace voxpipe::vdb
