#pragma once

#include "voxpipe/refit/hull/polytope.hpp"
#include "voxpipe/tree/tree.hpp"

namespace voxpipe::refit {

/// The farthest points of a set in each of some directions. Their hull is a little smaller than the
/// set's, but takes the same time for any set.
struct Extremes {
  static constexpr std::size_t kCount = 64;

  Extremes() { reaches.fill(-std::numeric_limits<float>::infinity()); }
  void add(const Spot& spot);
  void add(const Extremes& other);
  /// Without repeats.
  std::vector<Spot> distinct() const;

  std::array<float, kCount> reaches;
  std::array<Spot, kCount> spots{};
};

/// What of a model lies in one cube of cells: the least that is given to one hull.
struct Block {
  Coord key;
  double volume = 0;  // In cubic steps.
  /// Their hull holds it.
  std::vector<Spot> spots;
  Extremes extremes;
};

/// The model is the surface channel's solid if there is one, and else the voxels. It is at most
/// kMostHullCells across, and spots count from `corner`, a multiple of a brick.
std::vector<Block> cutIntoBlocks(const Tree& tree, Coord corner);

inline constexpr int kMostHullCells = 640;

}  // namespace voxpipe::refit
