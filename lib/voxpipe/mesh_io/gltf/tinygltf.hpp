#pragma once

// tinygltf's parser alone, under a name of our own. The shared library would bring stb along and
// add to every start; and a program that links us may have a copy built with other options.
#define TINYGLTF_NO_FS
#define TINYGLTF_NO_STB_IMAGE
#define TINYGLTF_NO_STB_IMAGE_WRITE
#define TINYGLTF_NO_INCLUDE_JSON
#define tinygltf voxpipe_tinygltf
#include <tiny_gltf.h>
