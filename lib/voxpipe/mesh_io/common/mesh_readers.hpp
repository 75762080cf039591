#pragma once

#include <cmath>

#include "voxpipe/mesh_io/common/assets.hpp"

namespace voxpipe {

/// For normals and UVs, where exporters write NaN for faces without area.
inline float finiteOrZero(double number) {
  return std::abs(number) < 1e30 ? static_cast<float>(number) : 0;
}

/// For MaterialProperties::emission.
inline std::array<float, 3> lightOf(Color glow, double brightness) {
  const auto part = [&](std::uint8_t byte) { return finiteOrZero(toLinear(byte) * brightness); };
  return {part(glow.r), part(glow.g), part(glow.b)};
}

/// The name of the format that readMesh would take the source for, in the table of formats. Throws
/// Error if it is no mesh.
std::string_view meshFormatIn(ByteSource& source);

// One for each format. `start` is the first bytes of a file, decoded if they are wide text.
// A reader checks every number and index; it may return a mesh without faces.

bool looksLikeGltf(std::string_view start);
Mesh readGltf(ByteSource& source, Assets& assets);

bool looksLikePly(std::string_view start);
Mesh readPly(ByteSource& source, Assets& assets);

/// FBX, DAE, 3DS and 3MF, through a helper.
bool looksLikeScene(std::string_view start);
/// The usual extension of such a file, or empty. Any ZIP archive may be a 3MF, since the list of
/// its entries comes last.
std::string_view sceneFormatOf(std::string_view start);
Mesh readScene(ByteSource& source, Assets& assets);

/// How the error ends for a scene that is sound, but has nothing to voxelize.
inline constexpr std::string_view kSceneHasNoFaces =
    "the scene has no faces; it may hold only an animation, curves or NURBS";

bool looksLikeOff(std::string_view start);
Mesh readOff(ByteSource& source, Assets& assets);

bool looksLikeXyz(std::string_view start);
Mesh readXyz(ByteSource& source, Assets& assets);

/// The length is the surest sign of a binary STL, since its header may hold any text.
bool hasLengthOfBinaryStl(ByteSource& source);
bool looksLikeStl(std::string_view start);
Mesh readStl(ByteSource& source, Assets& assets);

bool looksLikeObj(std::string_view start);
Mesh readObj(ByteSource& source, Assets& assets);

}  // namespace voxpipe
