#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "voxpipe/core/color.hpp"
#include "voxpipe/core/vector.hpp"
#include "voxpipe/geometry/image.hpp"

namespace voxpipe {

enum class Wrap { kRepeat, kClamp, kMirror };

/// An image and how UVs find its pixels. (0, 0) is the bottom left corner, as in OBJ.
struct Texture {
  std::shared_ptr<const Image> image;  // Null when there is no texture.
  /// The image is sampled at offset + u * uAxis + v * vAxis.
  Vec2 uAxis{1, 0};
  Vec2 vAxis{0, 1};
  Vec2 offset{0, 0};
  Wrap wrapU = Wrap::kRepeat;
  Wrap wrapV = Wrap::kRepeat;
};

/// How a material's sources of colour combine.
enum class ColorRule {
  kFirstFound,  // The texture, else the vertex colours, else the material's colour.
  kProduct,     // All three multiplied in linear light, as glTF has it.
};

/// What a material's alpha means, where no cutoff is given.
enum class Transparency {
  kNone,       // Nothing: the surface is whole.
  kBlend,      // The surface is left out where alpha is 0, or under half of the greatest.
  kIfCutOut,   // As kBlend, if the texture's alpha is nearly all 0 or 255.
  kInvisible,  // The whole surface is left out.
};

struct Material {
  std::string name;  // UTF-8; empty for faces that name none.
  Color color;
  Texture texture;
  Texture opacity;  // If it has an image, that gives the alpha.
  ColorRule rule = ColorRule::kFirstFound;
  /// Where the file asks for it: points with less alpha than this (0 to 1) are left out.
  std::optional<double> alphaCutoff;
  Transparency transparency = Transparency::kNone;
  /// The light that it gives off is their product, or the colour alone without an image.
  Color emission{0, 0, 0};
  Texture emissionMap{};

  /// Where there are maps, these multiply them: the alpha of `texture` or `opacity` with
  /// Transparency::kBlend, `emissionMap`, `metalMap` and `roughnessMap`.
  MaterialProperties properties{};
  Texture metalMap{};      // In its alpha.
  Texture roughnessMap{};  // In its alpha.
};

/// Three indices, counter-clockwise seen from the front.
using Corners = std::array<std::uint32_t, 3>;

/// Stands for all three corners of a triangle that has no UVs, or no normals.
inline constexpr Corners kNoCorners{UINT32_MAX, UINT32_MAX, UINT32_MAX};

/// So that every corner of every triangle has a 32-bit number.
inline constexpr std::size_t kMaxTriangles = std::size_t{1} << 30;

/// Triangles in world units, Y up. Every number is finite and every index is in range.
struct Mesh {
  std::vector<Vec3> positions;
  std::vector<std::optional<Color>> colors;  // Empty, or one for each position.
  std::vector<glm::vec2> uvs;
  std::vector<glm::vec3> normals;  // Of any length.
  std::vector<Material> materials{Material{}};

  std::vector<Corners> triangles;  // Into `positions`.
  // Each of these is empty, or has one entry for each triangle.
  std::vector<Corners> triangleUvs;
  std::vector<Corners> triangleNormals;
  std::vector<std::uint32_t> triangleMaterials;  // When empty, all have the first material.

  std::uint32_t materialOf(std::size_t triangle) const {
    return triangleMaterials.empty() ? 0 : triangleMaterials[triangle];
  }
  bool hasUvs(std::size_t triangle) const {
    return !triangleUvs.empty() && triangleUvs[triangle][0] != kNoCorners[0];
  }
  bool hasNormals(std::size_t triangle) const {
    return !triangleNormals.empty() && triangleNormals[triangle][0] != kNoCorners[0];
  }
};

/// Throws Error unless the mesh has a triangle and is as described above.
void validate(const Mesh& mesh);

/// Makes a triangle face the other way.
void flipTriangle(Mesh& mesh, std::size_t triangle);

/// Stands a Z-up mesh upright: (x, y, z) becomes (x, z, -y).
void turnZUpToYUp(Mesh& mesh);

}  // namespace voxpipe
