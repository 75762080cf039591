#pragma once

#include <vector>

#include "voxpipe/voxelize/inside/caps.hpp"
#include "voxpipe/voxelize/inside/solid_angle_kernel.hpp"

namespace voxpipe {

/// The winding number of the caps alone.
///
/// Rays give the winding number of the capped mesh, a whole number. Less this field, it is the
/// generalized winding number of the open mesh (Jacobson et al. 2013), at a cost that follows the
/// holes and not the mesh. Far caps count as dipoles (Barill et al. 2018).
class CapField {
 public:
  /// What is near a cube of cells.
  struct Nearness {
    bool hasCap = false;  // A cap may pass between its cell centres; the field jumps there.
    bool hasRim = false;  // A rim is so close that the field cannot be interpolated.
  };

  CapField(const std::vector<Point>& points, const std::vector<Cap>& caps);

  bool empty() const { return nodes_.empty(); }

  /// A cell is inside from this winding number on: 1/2, plus as much as snapping can add to a flat
  /// sheet.
  double threshold() const { return threshold_; }

  Nearness nearness(Coord corner, std::int64_t side) const;

  /// At the centres of the cube's corner cells.
  CornerValues at(Coord corner, std::int64_t side) const;

  /// Appends the keys of the cubes of 1 << shift cells that meet `cells`, but for those in which
  /// the field is too weak to change what is inside.
  void listDisturbed(const Box& cells, int shift, std::vector<Coord>& keys) const;

 private:
  struct Face {
    std::array<Vec3, 3> corners;
    std::uint8_t rimEdges;
  };

  /// Nodes are in depth-first order. One with a single face is a leaf.
  struct Node {
    Dipole dipole;
    double radius;
    std::uint32_t firstFace;
    std::uint32_t faceCount;

    std::uint32_t subtreeSize() const { return 2 * faceCount - 1; }
  };

  void build(std::uint32_t first, std::uint32_t count);
  void descend(Coord key, int level, const Box& cells, int shift, std::vector<Coord>& keys) const;

  std::vector<Face> faces_;
  std::vector<Node> nodes_;
  double threshold_ = 0.5;
};

/// The lowest and highest value that a smooth field with these corners may have inside its cube.
std::pair<double, double> likelyRange(const CornerValues& corners);

}  // namespace voxpipe
