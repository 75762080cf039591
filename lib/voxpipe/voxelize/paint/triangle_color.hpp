#pragma once

#include <cmath>

#include "voxpipe/geometry/mesh.hpp"

namespace voxpipe {

/// Finds the nearest texel for the points of one triangle.
struct TriangleTexture {
  TriangleTexture() = default;
  TriangleTexture(const Texture& texture, const std::array<Vec2, 3>& uvs);

  explicit operator bool() const { return image != nullptr; }

  /// How many texels the triangle covers.
  double texelArea() const { return std::abs(first.x * second.y - first.y * second.x) / 2; }

  Color at(const Vec2& weights) const {
    return texelAt(glm::clamp(corner + weights.x * first + weights.y * second, low, high));
  }

  /// `place` is from `low` to `high`.
  Color texelAt(const Vec2& place) const {
    const int topRow = image->height - 1;
    if (isWithinImage) {
      return image->at(static_cast<int>(place.x), topRow - static_cast<int>(place.y));
    }
    return image->at(wrapped(place.x, image->width, wrapU),
                     topRow - wrapped(place.y, image->height, wrapV));
  }

  static int wrapped(double place, int size, Wrap wrap);

  const Image* image = nullptr;
  bool isWithinImage = false;
  Wrap wrapU{};
  Wrap wrapV{};
  // In texels from the bottom left.
  Vec2 corner{0};
  Vec2 first{0};
  Vec2 second{0};
  Vec2 low{0};
  Vec2 high{0};
};

/// Calls `visit(Vec2)` for `count` points spread evenly over the triangle with these corners.
template <class Visit>
void spreadOver(const std::array<Vec2, 3>& part, int count, Visit&& visit) {
  // The R2 sequence (Roberts 2018) has no period for a pattern of texels to lock onto.
  const Vec2 step(0.7548776662466927, 0.5698402909980532);
  Vec2 place(1.0 / 3);
  for (int i = 0; i < count; ++i) {
    const Vec2 folded = place.x + place.y > 1 ? 1.0 - place : place;
    visit(part[0] + folded.x * (part[1] - part[0]) + folded.y * (part[2] - part[0]));
    place += step;
    place -= Vec2(place.x >= 1, place.y >= 1);
  }
}

/// The colour of each point of one triangle; points are weights as in TriangleFrame.
class TriangleColor {
 public:
  TriangleColor(const Mesh& mesh, std::size_t triangle);

  Color at(const Vec2& weights) const {
    if (isTextureAlone_) return texture_.at(weights);
    return isConstant() ? base_ : combinedAt(weights);
  }

  /// The texture, if it alone gives the colour and need not wrap; else null.
  const TriangleTexture* plainTexture() const {
    return isTextureAlone_ && texture_.isWithinImage ? &texture_ : nullptr;
  }

  bool isConstant() const { return !texture_ && !opacity_ && !glow_ && !hasVertexColors_; }

  /// The texture, if no other image or colour varies and it need not wrap; else null.
  const TriangleTexture* onlyTexture() const {
    return texture_.isWithinImage && !opacity_ && !glow_ && !hasVertexColors_ ? &texture_ : nullptr;
  }
  /// With that, the colour at a place in it.
  Color atTexel(const Vec2& place) const;

  /// Calls `visit(Color)` for `count` points spread evenly over the part with these corners.
  template <class Visit>
  void sample(const std::array<Vec2, 3>& part, int count, Visit&& visit) const {
    spreadOver(part, count, [&](const Vec2& weights) { visit(at(weights)); });
  }

  double texelArea() const {
    return std::max({texture_.texelArea(), opacity_.texelArea(), glow_.texelArea()});
  }

 private:
  Color combinedAt(const Vec2& weights) const;

  TriangleTexture texture_;
  TriangleTexture opacity_;
  TriangleTexture glow_;
  Color emission_;
  Color base_;
  std::array<Color, 3> vertexColors_;
  bool hasVertexColors_ = false;
  bool glowsEvenly_;
  bool multiplies_;
  bool isTextureAlone_;
};

/// The colour of a material where it has neither images nor vertex colours.
Color plainColorOf(const Material& material);

/// The whole of a triangle, for TriangleColor::sample.
inline constexpr std::array<Vec2, 3> kWholeTriangle{Vec2(0, 0), Vec2(1, 0), Vec2(0, 1)};

inline std::array<Vec2, 3> uvsOf(const Mesh& mesh, std::size_t triangle) {
  const Corners& corners = mesh.triangleUvs[triangle];
  return {mesh.uvs[corners[0]], mesh.uvs[corners[1]], mesh.uvs[corners[2]]};
}

}  // namespace voxpipe
