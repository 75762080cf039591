#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "voxpipe/geometry/mesh.hpp"

namespace voxpipe {

/// A quad, or a triangle when its last index is kNoVertex. Counter-clockwise from outside.
using Face = std::array<std::uint32_t, 4>;
inline constexpr std::uint32_t kNoVertex = UINT32_MAX;

constexpr int cornerCount(const Face& face) { return face[3] == kNoVertex ? 3 : 4; }

/// What the chunks of one mesh hold.
struct MeshLayout {
  /// In world units: a cell, or the gap between parts that are drawn apart.
  double finestDetail = 1;
  bool hasColors = false;
  bool hasNormals = false;
  bool hasUvs = false;
  /// If there are any, the faces take their colours from these.
  std::vector<Image> atlases;

  struct NamedMaterial {
    std::string name;
    MaterialProperties properties;
  };
  /// If there are any, each face has one of them.
  std::vector<NamedMaterial> materials{};

  /// Of the object, in UTF-8; may be empty.
  std::string name{};
  /// Whether the materials go by their names, so that OBJ has them too.
  bool namesMaterials = false;
  /// Whether the chunks have `cornerNormals`; or `cornerUvs`, which then replace those of the
  /// vertices.
  bool hasCornerNormals = false;
  bool hasCornerUvs = false;
  /// Whether the one atlas is of smooth charts, with padding for mipmaps. Its UVs are then the
  /// mesh's own, and there are no `atlasUvs`.
  bool hasCharts = false;
  /// Empty, or in the places of that atlas.
  Image normalMap{};

  /// A further object, of triangles without attributes.
  struct Collider {
    std::string name;
    std::vector<Vec3> positions;
    std::vector<Corners> triangles;
  };
  std::vector<Collider> colliders{};

  /// About how many quads will come, if that is known; for reserving memory.
  std::size_t expectedQuads = 0;
};

/// A part of a mesh. Its vertices are numbered on from those of the chunks before it, and its faces
/// may use any vertex so far.
struct MeshChunk {
  std::vector<Vec3> positions;  // In world units.
  // Each of these is empty, or has an entry for each position.
  std::vector<Color> colors;
  std::vector<glm::vec3> normals;
  std::vector<glm::vec2> uvs;

  std::vector<Face> faces;
  /// With atlases: the one that the faces use, and for each face its corners' UVs there.
  std::size_t atlas = 0;
  std::vector<std::array<glm::vec2, 4>> atlasUvs;
  /// With materials: that of each face.
  std::vector<std::uint32_t> faceMaterials{};

  /// With a normal map, for each position: toward growing u. v grows along normal x tangent.
  std::vector<glm::vec3> tangents{};
  /// Each is empty, or has an entry for each corner of each face in turn.
  std::vector<glm::vec3> cornerNormals{};
  std::vector<glm::vec2> cornerUvs{};
};

/// Takes a mesh as it is made: begin, any number of adds, then end.
class MeshSink {
 public:
  virtual ~MeshSink() = default;
  /// `layout` stays valid until the end.
  virtual void begin(const MeshLayout& layout) = 0;
  /// Several chunks come at once so that they can be encoded in parallel.
  virtual void add(std::span<const MeshChunk> chunks) = 0;
  virtual void end() = 0;
};

/// Gathers the chunks into a Mesh, with each quad as two triangles.
class MeshCollector final : public MeshSink {
 public:
  void begin(const MeshLayout& layout) override;
  void add(std::span<const MeshChunk> chunks) override;
  void end() override {}

  Mesh& mesh() { return mesh_; }

 private:
  Mesh mesh_;
};

/// Calls `visit(int a, int b, int c)` with the corners of each triangle of a face.
template <class Visit>
void forEachTriangle(const Face& face, Visit&& visit) {
  visit(0, 1, 2);
  if (cornerCount(face) == 4) visit(0, 2, 3);
}

}  // namespace voxpipe
