#pragma once

#include <vector>

#include "voxpipe/meshing/common/plan.hpp"
#include "voxpipe/meshing/common/quad.hpp"

namespace voxpipe {

/// The voxels' colours under each quad, packed into images with a texel for each face.
///
/// Each picture has a border of one texel that repeats its edge, so that filtering does not bleed.
/// Equal pictures are stored once, and one of a single colour is a single texel.
class Atlas {
 public:
  /// Splits the quads whose picture would not fit a page, and orders them all by page.
  Atlas(const Tree& tree, std::vector<Quad>& quads, const MeshPlan& plan);

  std::vector<Image> takePages() { return std::move(pages_); }

  std::size_t pageOf(std::size_t quad) const { return places_[placeOf_[quad]].page; }
  /// For the point (u, v) of a quad, in cells.
  glm::vec2 uvOf(std::size_t quad, const Vec2& point) const;

 private:
  struct Place {
    std::size_t page;
    int x;  // Of the picture's first texel, inside its border.
    int y;
    bool isOneTexel;
  };

  void pack(const std::vector<Image>& pictures, int pageSide);

  std::vector<Image> pages_;
  std::vector<Vec2> pageSizes_;
  std::vector<Place> places_;
  std::vector<std::uint32_t> placeOf_;  // For each quad.
};

}  // namespace voxpipe
