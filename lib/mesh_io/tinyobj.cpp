#define TINYOBJLOADER_IMPLEMENTATION
#include "voxpipe/mesh_io/tinyobj.hpp"
