#include "voxpipe/meshing/common/cube_cases.hpp"

#include <algorithm>
#include <optional>
#include <span>

#include "voxpipe/core/vector.hpp"

namespace voxpipe {
namespace {

using Triangles = std::vector<std::array<OpenFace, 3>>;

/// The corners of the cube's side in `direction`, counter-clockwise from outside the cube.
std::array<int, 4> cornersOfSide(int direction) {
  const int axis = direction / 2;
  const int base = (direction % 2) << axis;
  const int u = 1 << (axis + 2 - direction % 2) % 3;
  const int v = 1 << (axis + 1 + direction % 2) % 3;
  return {base, base | u, base | u | v, base | v};
}

int idOf(OpenFace face) { return 3 * face.corner + face.axis; }

Vec3 placeOf(OpenFace face) {
  return toVec3(cornerOffset(face.corner)) + toVec3(stepOf(face.direction())) * kShellOffset;
}

bool shareASide(OpenFace a, OpenFace b) {
  const unsigned varying = (a.corner ^ b.corner) | 1U << a.axis | 1U << b.axis;
  return varying != 7;
}

struct Triangulation {
  double score = 0;
  Triangles triangles;
};

/// The one that encloses the most, of those with no diagonal in a side of the cube, where the next
/// cube could have the same. Ties go to the lowest corner, so that a sheet's two sides agree.
std::optional<Triangulation> triangulateChain(std::span<const OpenFace> chain) {
  if (chain.size() < 3) return Triangulation{};
  std::optional<Triangulation> best;
  for (std::size_t apex = 1; apex + 1 < chain.size(); ++apex) {
    std::optional<Triangulation> joined = Triangulation{
        glm::dot(placeOf(chain.front()), glm::cross(placeOf(chain[apex]), placeOf(chain.back()))),
        {{chain.front(), chain[apex], chain.back()}}};
    for (const auto part : {chain.first(apex + 1), chain.subspan(apex)}) {
      if (part.size() < 3 || !joined) continue;
      const auto inner =
          shareASide(part.front(), part.back()) ? std::nullopt : triangulateChain(part);
      if (!inner) {
        joined.reset();
        continue;
      }
      joined->score += inner->score - 0x1p-20 * std::min(part.front().corner, part.back().corner);
      joined->triangles.insert(joined->triangles.end(), inner->triangles.begin(),
                               inner->triangles.end());
    }
    if (joined && (!best || joined->score > best->score)) best = std::move(joined);
  }
  return best;
}

}  // namespace

std::vector<std::vector<OpenFace>> loopsOf(unsigned cubeCase, Diagonals diagonals) {
  const auto isSet = [&](int corner) { return (cubeCase >> corner & 1) != 0; };
  // Going round a side, each way into the solid is linked to a way out of it.
  std::array<std::optional<OpenFace>, 24> next;
  for (int direction = 0; direction < kDirectionCount; ++direction) {
    const std::array<int, 4> corners = cornersOfSide(direction);
    const auto cornerAt = [&](int i) { return corners[i & 3]; };
    const auto faceAfter = [&](int i) {
      return OpenFace{static_cast<std::uint8_t>(cornerAt(isSet(cornerAt(i)) ? i : i + 1)),
                      static_cast<std::uint8_t>((cornerAt(i) ^ cornerAt(i + 1)) >> 1)};
    };
    for (int in = 0; in < 4; ++in) {
      if (isSet(cornerAt(in)) || !isSet(cornerAt(in + 1))) continue;
      int out = in;
      do {
        out += diagonals == Diagonals::kApart ? 1 : 3;
      } while (!isSet(cornerAt(out)) || isSet(cornerAt(out + 1)));
      next[idOf(faceAfter(in))] = faceAfter(out);
    }
  }

  std::vector<std::vector<OpenFace>> loops;
  for (std::optional<OpenFace>& start : next) {
    if (!start) continue;
    std::vector<OpenFace>& loop = loops.emplace_back();
    for (std::optional<OpenFace>* link = &start; *link; link = &next[idOf(loop.back())]) {
      loop.push_back(**link);
      link->reset();
    }
  }
  return loops;
}

const Triangles& hybridTriangles(unsigned cubeCase) {
  static const std::array<Triangles, 256> table = [] {
    std::array<Triangles, 256> cases;
    for (unsigned i = 0; i < cases.size(); ++i) {
      for (const std::vector<OpenFace>& loop : loopsOf(i, Diagonals::kJoined)) {
        const Triangles triangles = triangulateChain(loop).value().triangles;
        cases[i].insert(cases[i].end(), triangles.begin(), triangles.end());
      }
    }
    return cases;
  }();
  return table[cubeCase];
}

}  // namespace voxpipe
