#pragma once

#include <array>
#include <string_view>

namespace voxpipe::app {

struct ProgramEntry {
  std::string_view name;
  std::string_view summary;
};

inline constexpr ProgramEntry kFrontDoor{"voxpipe", "list voxpipe's programs, or run one"};

/// In the order in which the front door lists them.
inline constexpr auto kPrograms = std::to_array<ProgramEntry>({
    {"voxelize", "turn a mesh into voxels"},
    {"csg", "unite, intersect, subtract or paint meshes, shapes and voxel trees"},
    {"mesh", "turn a voxel tree into a mesh, or a mesh into a closed or a light one"},
    {"translate", "move, turn, mirror or scale a model"},
    {"lod", "make a model's cells coarser or finer"},
    {"voxshape", "make a simple solid, or the voxels of a picture or a height map"},
    {"voxmorph", "grow, shrink, hollow, extrude or offset a model"},
    {"voxsplit", "split a model into its connected parts or its materials"},
    {"voxhull", "enclose a model in a few convex hulls, for collisions"},
    {"voxdistance", "write the signed distance field of a model"},
    {"voxinfo", "describe or measure a mesh or a voxel tree"},
    {"voxrender", "draw a mesh or a voxel tree to a PNG"},
    {"voxconvert", "convert a model from one format to another"},
    {"voxbake", "bake a folder of models, doing only what is out of date"},
    {"voxfarm", "spread one large model, or a folder of assets, over several hosts"},
});

constexpr std::string_view summaryOf(std::string_view program) {
  for (const ProgramEntry& entry : kPrograms) {
    if (entry.name == program) return entry.summary;
  }
  return kFrontDoor.summary;
}

}  // namespace voxpipe::app
