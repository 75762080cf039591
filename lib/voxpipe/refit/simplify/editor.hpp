#pragma once

#include <optional>

#include "voxpipe/refit/simplify/crossings.hpp"
#include "voxpipe/refit/simplify/piece.hpp"

namespace voxpipe::refit {

/// Collapses the edges of a piece, and keeps it manifold. Vertices on its rim stay as they are.
class Editor {
 public:
  /// With `isGuarded`, it also refuses what would make triangles cross, which is several times
  /// slower.
  /// `longestStep`, in cells, limits how far one edit may leave a vertex from the new planes.
  Editor(Piece piece, bool isGuarded, double longestStep = 1e30);

  const Piece& piece() const { return piece_; }
  std::size_t triangleCount() const { return triangleCount_; }
  bool isFree(std::uint32_t vertex) const {
    return outSides_[vertex] != kNone && isOnRim_[vertex] == 0;
  }
  std::uint32_t endOf(std::uint32_t side) const { return piece_.vertexAt(nextSide(side)); }

  /// Calls `visit(std::uint32_t side)` for each side that starts at `vertex`, which must be free.
  template <class Visit>
  void forEachSideFrom(std::uint32_t vertex, Visit&& visit) const {
    std::uint32_t side = outSides_[vertex];
    do {
      visit(side);
      side = twins_[previousSide(side)];
    } while (side != outSides_[vertex]);
  }

  /// Merges the free vertex at the side's start into that at its end, which moves to `place`; only
  /// a free one can move. Does nothing if that would tear, fold or flatten the surface.
  bool collapse(std::uint32_t side, const Vec3& place);

  /// Moves a free vertex. Does nothing if that would fold or flatten the surface.
  void move(std::uint32_t vertex, const Vec3& place);

  Piece finish() &&;

 private:
  bool keepsTopology(std::uint32_t side);
  /// Adds the corners at `vertex` that would stay to changed_. False if a triangle would fold or be
  /// a sliver.
  bool reshape(std::uint32_t vertex);
  bool staysNearAndClear(std::uint32_t newVertex);
  bool staysClear();
  void accept();
  std::size_t countCrossings(std::span<const Facet> facets, std::size_t enough) const;
  void join(std::uint32_t a, std::uint32_t b);
  /// For assertions. Whether the side is on a rim, or its twin runs back along it.
  bool hasMatchingTwin(std::uint32_t side) const;
  /// For assertions. Whether a free vertex has at least three neighbours, and one edge to each.
  bool hasSimpleFan(std::uint32_t vertex);

  Piece piece_;
  std::vector<std::uint32_t> twins_;
  std::vector<std::uint32_t> outSides_;  // For each vertex; kNone once it is gone.
  std::vector<std::uint8_t> isOnRim_;
  std::vector<std::uint32_t> stamps_;
  std::uint32_t stamp_ = 0;
  std::size_t triangleCount_;
  double squaredStep_;
  /// The triangles that the current edit removes, and the corners that it moves.
  std::array<std::uint32_t, 2> gone_{};
  std::vector<std::uint32_t> changed_;
  std::vector<Facet> facets_;
  std::optional<MovingBoxes> boxes_;
  std::size_t countAtBoxes_ = 0;
  Vec3 place_{0};
};

}  // namespace voxpipe::refit
