#include <fstream>  // Its writer needs this even without a file system.

#include <nlohmann/json.hpp>

#define TINYGLTF_IMPLEMENTATION
#include "voxpipe/mesh_io/gltf/tinygltf.hpp"
