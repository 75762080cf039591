// Reads a mesh and does nothing with it. Usage: read_only MESH

#include "common/process.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"

int main(int argc, char** argv) {
  static const std::string name = "read_only";
  voxpipe::app::prepareProcess(name);
  return argc == 2 && !voxpipe::readMesh(argv[1]).triangles.empty() ? 0 : 2;
}
