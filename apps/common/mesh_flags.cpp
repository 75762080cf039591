#include "common/mesh_flags.hpp"

namespace voxpipe::app {

MeshFlags::MeshFlags(OptionSet& set) {
  set.choice(
      "--style", {"greedy", "faces", "cubes", "octree-faces", "octree-cubes", "hybrid", "sharp"},
      "Blocks, as merged faces (the default for a tree), a quad for each visible face, six for "
      "each voxel, or those two for the largest solid cubes; hybrid is smooth, for a tree made "
      "--with vertex; sharp is smooth with hard edges, for a mesh or a tree made --with surface.",
      request_.style);
  set.choice("--colors", {"none", "vertex", "texture"},
             "By default a texture for blocks and simplified meshes in GLB and OBJ files, else "
             "vertex colours.",
             request_.colors);
  set.flag("--watertight", "Make a closed 2-manifold without T-junctions.", request_.watertight);
  set.integer("--smooth", "Relax a hybrid mesh N times, if the tree has no vertices.",
              request_.smoothing, 0, kMaxSmoothing);
  set.flag("--shade", "Bake a brightness for each direction into the colours.", request_.shade);
  addRefitOptions(set);
  set.flag("--materials",
           "Give each of the tree's materials its name and its own faces, in OBJ and GLB.",
           request_.materials);
  set.parsed("--scale", "F", "Multiply the mesh's coordinates by F.", request_.scale, positiveFrom);
  hulls_.emplace(set, "Add at most N convex hulls as further objects, as voxhull makes them.");
}

void MeshFlags::addRefitOptions(OptionSet& set) {
  set.integer("--triangles",
              "Make a smooth mesh of at most N triangles. Narrow gaps are closed if it needs that.",
              request_.triangles, api::kMinTriangles, kMaxTriangles);
  set.parsed("--error", "DISTANCE", "Or simplify it as far as it stays within about this distance.",
             request_.error, positiveFrom);
  set.flag("--keep-topology",
           "Keep every part and tunnel, even if that takes more than --triangles.",
           request_.keepsTopology);
  set.parsed("--crease", "DEGREES",
             "Give it smooth normals, but for edges that fold by more than this.", request_.crease,
             [](std::string_view text) { return numberBetween(text, 0, 180); });
  set.integer("--texture-size",
              "The side of its texture; for blocks, the largest side of an atlas.",
              request_.textureSize, api::kMinTextureSize, kMaxAtlasSide);
  set.flag("--normal-map", "Bake the detail that simplifying loses into a second texture.",
           request_.normalMap);
}

api::MeshRequest MeshFlags::resolve(const std::string& format,
                                    const std::optional<std::filesystem::path>& path) const {
  api::MeshRequest request = request_;
  request.format = format;
  if (hulls_->hasCount()) request.hulls = hulls_->options();
  // The input is not open yet. It may be a mesh, for which more options go together.
  api::MeshRequest forMesh = request;
  forMesh.fitsTree = true;
  api::validate(forMesh, path);
  hulls_->checkAsExtra();
  return request;
}

}  // namespace voxpipe::app
