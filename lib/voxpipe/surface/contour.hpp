#pragma once

#include "voxpipe/geometry/mesh.hpp"
#include "voxpipe/surface/flat_sides.hpp"
#include "voxpipe/tree/surface.hpp"

namespace voxpipe {

/// In cells: the least distance between the vertices of one edge, and from its ends.
inline constexpr double kLeastSpacing = 1.0 / 256;

struct ContourOptions {
  /// In cells: bends and corners that stray less from a flat triangle get no vertex.
  double tolerance;
  /// If given, vertices stay so far apart that they can be rounded to floats on this grid.
  std::optional<Grid> floatsOn{};
  /// No vertex is guessed to lie beyond these.
  FlatSides sides{};
};

/// The triangles of the cubes that start in one brick. With those of all other bricks, they are a
/// closed 2-manifold that does not cross itself.
struct Contour {
  struct Vertex {
    glm::vec3 place;   // From the centre of the brick's first cell.
    glm::vec3 normal;  // Zero where it is not known, as on a crease.
    /// Where another brick has this vertex too, both name it by the same sample and variant.
    Coord sample;
    std::uint16_t variant;
    bool isShared;
  };

  /// Packed: the mean of its corners' normals; or, across a crease, that which is nearest to its
  /// own.
  std::uint32_t normalOf(const Corners& corners) const;

  /// For each corner of each triangle in turn. It is the surface's own where that is known; on a
  /// crease, that of the side which the triangle is on.
  std::vector<glm::vec3> cornerNormals() const;

  std::vector<Vertex> vertices;
  std::vector<Corners> triangles;
};

/// Of the brick at `key`, which is in the centre region of `surface`. Valid until this thread's
/// next call.
const Contour& contourBrick(const SurfaceAround& surface, Coord key, const ContourOptions& options);

}  // namespace voxpipe
