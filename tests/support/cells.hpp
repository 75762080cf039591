#pragma once

#include <map>
#include <ostream>
#include <random>

#include <gtest/gtest.h>

#include "voxpipe/ops/ops.hpp"
#include "voxpipe/tree/stream.hpp"

namespace voxpipe {

void PrintTo(Coord cell, std::ostream* out);
void PrintTo(Color color, std::ostream* out);

}  // namespace voxpipe

namespace voxpipe::test {

/// The plain twin of a tree.
using Cells = std::map<Coord, Value>;

using enum SetOperation;

inline constexpr Color kRed{255, 0, 0};
inline constexpr Color kGreen{0, 255, 0};
inline constexpr Color kBlue{0, 0, 255};
inline constexpr Color kWhite{};
inline constexpr ChannelSet kAllChannels{Channel::kColor, Channel::kNormal, Channel::kUv,
                                         Channel::kVertex, Channel::kMaterial};

/// The same numbers with every standard library.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}
  int between(int least, int most) {
    return least + static_cast<int>(engine_() % static_cast<unsigned>(most - least + 1));
  }
  double real(double least, double most) {
    return least + (most - least) * static_cast<double>(engine_()) / 0x1p32;
  }
  Coord cell(int least, int most) {
    return {between(least, most), between(least, most), between(least, most)};
  }
  Vec3 point(double least, double most) {
    return Vec3{real(least, most), real(least, most), real(least, most)};
  }
  Value value(ChannelSet channels);

 private:
  std::mt19937 engine_;
};

Cells cellsOf(const Tree& tree);
Cells cellsOf(const Stream& stream);
/// With the material channel, the table is "", "a", "b".
Tree treeOf(const Cells& cells, ChannelSet channels = {Channel::kColor});
Cells blockOf(const Box& box, Color color = kWhite);

/// Blocks large enough for tiles, and noise, across zero and the borders of bricks and regions.
Cells randomCells(unsigned seed, ChannelSet channels = {Channel::kColor});

/// Whether the tree has just these voxels, and has them in canonical form.
testing::AssertionResult holds(const Tree& tree, const Cells& expected);

std::string svtBytesOf(const Tree& tree);

}  // namespace voxpipe::test
