#define TINYOBJLOADER_IMPLEMENTATION
#include "voxpipe/mesh_io/obj/tinyobj.hpp"
