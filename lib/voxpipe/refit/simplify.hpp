#pragma once

#include <functional>

#include "voxpipe/core/error.hpp"
#include "voxpipe/refit/simplify/piece.hpp"

namespace voxpipe::refit {

/// A closed mesh that is made brick by brick. Each piece lies within its brick.
struct PieceSource {
  std::vector<Coord> keys;
  /// Called from any thread.
  std::function<Piece(Coord key)> make;
};

/// The whole of it, as it is.
Piece gather(const PieceSource& source);

/// Avoiding new crossings takes several times as long on a mesh with sheets.
enum class Crossings { kAvoided, kAllowed };

/// The whole of it, less the vertices whose loss moves the surface by under about `error` cells.
/// The bricks are thinned as they are made, and joined in ever larger blocks, so memory follows the
/// result. No vertex moves.
Piece thin(const PieceSource& source, double error, Crossings crossings, const Progress& progress);

struct Budget {
  /// It stops at this many triangles, unless it can go on within `freeError`.
  std::size_t triangles = 0;
  double freeError = 0;
  /// In cells: it stops here in any case.
  double error = std::numeric_limits<double>::infinity();
};

/// Gives the place that a vertex will have once it is in the file.
using Rounding = std::function<Vec3(const Vec3&)>;

/// Collapses the cheapest edges first, to the places that `rounded` gives for the best ones. The
/// result is closed and manifold, and has no crossing that the piece had not. So it may miss the
/// budget.
Piece simplify(Piece closed, const Budget& budget, const Rounding& rounded);

}  // namespace voxpipe::refit
