// The library inside a shared object, as in the plug-in of an engine.

#include <cstdint>

#include <voxpipe/mesh_io/read_mesh.hpp>
#include <voxpipe/tree/summary.hpp>
#include <voxpipe/voxel_io/tree_files.hpp>
#include <voxpipe/voxelize/voxelize.hpp>

/// The number of voxels that were written, or 0 on failure: no exception leaves a plug-in.
extern "C" [[gnu::visibility("default")]] std::uint64_t bakeMesh(const char* from, const char* to) {
  try {
    const voxpipe::Tree tree = collect(voxelize(voxpipe::readMesh(from)));
    saveTree(tree, to);
    return summarize(streamOf(tree)).voxels;
  } catch (const std::exception&) {
    return 0;
  }
}
