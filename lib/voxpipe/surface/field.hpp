#pragma once

#include "voxpipe/surface/lattice.hpp"

namespace voxpipe {

/// In cells: the least radius of a round wire that holds a sample wherever it passes between four.
inline constexpr double kLeastWireRadius = 0.75;

/// In cells: what a sheet gets, and a solid of under half this.
inline constexpr double kSheetThickness = 1.0 / 16;

struct FieldValue {
  /// In cells, and negative inside. It may understate the distance to the surface.
  double distance;
  Vec3 gradient;
};

/// Asked only at samples and on edges. Sample (i, j, k) is the point (i, j, k).
using Field = std::function<FieldValue(const Vec3& point)>;

/// Finds where a field is zero on the edges of one lattice.
class FieldSampler {
 public:
  /// Empties the lattice. Both must stay until finish.
  void start(const Field& field, const Box& box, Lattice& lattice);
  /// Samples that are never visited are outside, and must be over half a cell from the surface.
  void visit(Coord sample);
  /// As visit for each sample, but in time by the surface.
  void visitAll(const Box& samples);
  /// Leaves the lattice in order, but not indexed.
  void finish();

 private:
  struct Probe {
    double along;
    FieldValue value;
  };

  FieldValue valueAt(Coord sample);
  void search(Coord sample, int axis, const Probe& from, const Probe& to, int depth);
  void addPoint(Coord sample, int axis, double along, const Vec3& normal);

  const Field* field_ = nullptr;
  Lattice* lattice_ = nullptr;
  Samples isKnown_;
  SampleNumbers numbers_;
  std::vector<FieldValue> values_;
  std::vector<Coord> near_;
};

/// The surface of the region at `key`. `makeField()` gives one thread a field over the whole grid.
/// With `isWire`, all its points are marked as round.
SurfaceRef surfaceOfField(const std::function<Field()>& makeField, Coord key, bool isWire = false);

/// For a cube of samples: 1 if it is outside and -1 if inside, with the edges that start in it;
/// else 0.
int sideOfCube(const Field& field, Coord corner, int side);

}  // namespace voxpipe
