#pragma once

// tinyobjloader in double precision, under a name of our own: a program that links us may have
// the single-precision build, whose symbols are the same and whose structures are not.
#define TINYOBJLOADER_USE_DOUBLE
#define tinyobj voxpipe_tinyobj
#include <tiny_obj_loader.h>
