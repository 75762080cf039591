#pragma once

#include <algorithm>
#include <numeric>

#include "voxpipe/surface/samples.hpp"

namespace voxpipe {

inline constexpr Box kBrickSamples = Box::cube({}, kBrickSide);

constexpr Box grown(const Box& box, int by) {
  return {box.min - Coord::all(by), box.max + Coord::all(by)};
}

/// The surface in and around one brick, laid out for work that looks at neighbours.
class Lattice {
 public:
  /// It has the edges with both ends in here. At most Samples::kMargin - 1 beyond the brick.
  Box box;
  Samples inside;
  /// In order. After a change, call index.
  EdgePoints points;

  /// The brick in the centre's `slot`, and `margin` samples around it. Where the surface is cut
  /// off, the points that close it are added.
  void load(const SurfaceAround& surface, int slot, int margin);

  void index();
  /// The samples whose edge along `axis` has points.
  const Samples& crossed(int axis) const { return crossed_[axis]; }

  std::span<const EdgePoint> at(Coord sample, int axis) const {
    if (!crossed_[axis].test(sample)) return {};
    const EdgePoint* const first = &points[firstAt(sample, axis)];
    const EdgePoint* end = first + 1;
    while (end != points.data() + points.size() && end->edge() == first->edge()) ++end;
    return {first, end};
  }

  /// The place in `points` of the first point of an edge that has some.
  std::uint32_t firstAt(Coord sample, int axis) const {
    std::uint32_t number = first_[sample];
    while (points[number].axis() != axis) ++number;
    return number;
  }

  /// Whether no edge of the cube that starts at `sample` has a point.
  bool isBlank(Coord sample) const;

  /// Calls `visit` for the edges without points whose ends differ.
  void forEachBareChange(const std::function<void(Coord sample, int axis)>& visit) const;

  /// Takes in points of edges that have none, in any order.
  void add(EdgePoints more);

  /// Adds a point in the middle of each edge whose points do not agree with its ends. It must be
  /// indexed, and stays so.
  void closeCuts();

  /// What of it belongs to the brick.
  BrickSurface store() const;

 private:
  std::array<Samples, 3> crossed_;
  SampleNumbers first_;
};

/// The point that closes a cut: in the middle of the edge, facing along it.
EdgePoint cutPoint(Coord sample, int axis, bool facesForward);

/// Removes the narrowest pairs among the last `count` points, which are those of one edge, until
/// they are few enough.
void limitPoints(EdgePoints& points, std::size_t count);

/// Keeps the order of the items of one edge.
template <class Item, class EdgeOf>
void sortByEdge(std::vector<Item>& items, std::vector<Item>& spare, EdgeOf&& edgeOf) {
  constexpr int kDigitBits = 8;
  constexpr std::uint32_t kDigits = 1 << kDigitBits;
  std::array<std::array<std::uint32_t, kDigits>, 3> starts{};
  const auto digitOf = [&](const Item& item, int pass) {
    return edgeOf(item) >> kDigitBits * pass & (kDigits - 1);
  };
  for (const Item& item : items) {
    for (int pass = 0; pass < 3; ++pass) ++starts[pass][digitOf(item, pass)];
  }
  spare.resize(items.size());
  for (int pass = 0; pass < 3; ++pass) {
    std::exclusive_scan(starts[pass].begin(), starts[pass].end(), starts[pass].begin(), 0U);
    for (const Item& item : items) spare[starts[pass][digitOf(item, pass)]++] = item;
    items.swap(spare);
  }
}

void sortByEdge(EdgePoints& points);

}  // namespace voxpipe
