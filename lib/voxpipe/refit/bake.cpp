#include "voxpipe/refit/bake.hpp"

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/geometry/affine.hpp"
#include "voxpipe/geometry/nearest_point.hpp"
#include "voxpipe/refit/texture/flat_triangle.hpp"

namespace voxpipe::refit {
namespace {

/// For each texel, the top row first: the triangle nearest to its centre, of those that touch it.
struct Owners {
  Owners(const ShadedMesh& mesh, int texels) : side(texels) {
    resizeCancellably(triangles, static_cast<std::size_t>(side) * side, kNone);
    std::vector<float> distances;
    resizeCancellably(distances, triangles.size(), std::numeric_limits<float>::infinity());
    for (std::uint32_t i = 0; i < mesh.triangles.size(); ++i) {
      const auto at = [&](std::size_t corner) {
        const Vec2 uv = mesh.uvs[3 * std::size_t{i} + corner];
        return Vec2(uv.x, 1 - uv.y) * static_cast<double>(side);
      };
      const TriangleFrame& frame =
          frames.emplace_back(Vec3(at(0), 0), Vec3(at(1), 0), Vec3(at(2), 0));
      forEachSpanNear({at(0), at(1), at(2)}, 0.5, [&](int y, int first, int last) {
        throwIfCancelled();
        for (int x = std::max(first, 0); x <= std::min(last, side - 1) && y >= 0 && y < side; ++x) {
          const Vec3 centre(x + 0.5, y + 0.5, 0);
          const std::size_t texel = static_cast<std::size_t>(y) * side + x;
          if (distances[texel] < 1e-9F) continue;
          const auto distance = static_cast<float>(
              squaredDistance(frame.pointAt(frame.nearestWeights(centre)), centre));
          if (distance >= distances[texel]) continue;
          distances[texel] = distance;
          triangles[texel] = i;
        }
      });
    }
  }

  int side;
  std::vector<std::uint32_t> triangles;
  std::vector<TriangleFrame> frames;
};

/// A shader blends the normal and tangent without making them unit, and takes their product for the
/// third axis. This undoes just that.
Color encodedNormal(const ShadedMesh& mesh, std::size_t triangle, const Vec2& weights,
                    Vec3 wanted) {
  const auto blend = [&](const std::vector<glm::vec3>& all) {
    return Vec3(all[3 * triangle]) * (1 - weights.x - weights.y) +
           Vec3(all[3 * triangle + 1]) * weights.x + Vec3(all[3 * triangle + 2]) * weights.y;
  };
  const Vec3 normal = blend(mesh.normals);
  const Vec3 tangent = blend(mesh.tangents);
  const Matrix frame(tangent, glm::cross(normal, tangent), normal);
  // The nearest place may be on the back of a sheet.
  if (glm::dot(wanted, normal) < -0.5) wanted = -wanted;
  Vec3 local =
      glm::determinant(frame) > 1e-6 ? unitOrZero(glm::inverse(frame) * wanted) : Vec3(0, 0, 1);
  local = glm::normalize(Vec3(local.x, local.y, std::max(local.z, 0.1))) * 0.5 + 0.5;
  return {toByte(local.x), toByte(local.y), toByte(local.z)};
}

/// Breadth first from the texels that have an owner.
void spread(Owners& owners, BakedMaps& maps) {
  const auto side = static_cast<std::uint32_t>(owners.side);
  std::vector<std::uint32_t> reached;
  const auto reachFrom = [&](std::uint32_t texel) {
    const std::uint32_t x = texel % side;
    for (const std::uint32_t next : {x > 0 ? texel - 1 : texel, x + 1 < side ? texel + 1 : texel,
                                     texel - side, texel + side}) {
      if (next >= owners.triangles.size() || owners.triangles[next] != kNone) continue;
      owners.triangles[next] = kNone - 1;
      maps.colors.pixels[next] = maps.colors.pixels[texel];
      if (maps.normals.width > 0) maps.normals.pixels[next] = maps.normals.pixels[texel];
      reached.push_back(next);
    }
  };
  for (std::uint32_t texel = 0; texel < owners.triangles.size(); ++texel) {
    throwIfCancelledAt(texel);
    if (owners.triangles[texel] < kNone - 1) reachFrom(texel);
  }
  // reachFrom appends to `reached`.
  for (std::size_t next = 0; next < reached.size();) {
    throwIfCancelledAt(next);
    reachFrom(reached[next++]);
  }
}

}  // namespace

BakedMaps bakeMaps(const ShadedMesh& mesh, const Detail& detail, int side,
                   const std::function<Color(Color, const Vec3&)>& adjust) {
  constexpr int kBlock = 4;
  static_assert(std::size_t{kBlock} * kBlock == DiscTree::kPacketSize);
  Owners owners(mesh, side);
  throwIfCancelled();
  BakedMaps maps{{side, side}, mesh.tangents.empty() ? Image() : Image(side, side)};
  parallelFor(static_cast<std::size_t>(side + kBlock - 1) / kBlock, [&](std::size_t row) {
    Detail::Reader reader(detail);
    std::vector<std::pair<std::size_t, Vec2>> texels;
    std::vector<Vec3> points;
    std::array<Detail::Sample, DiscTree::kPacketSize> samples;
    for (int left = 0; left < side; left += kBlock) {
      texels.clear();
      points.clear();
      for (int i = 0; i < kBlock * kBlock; ++i) {
        const glm::ivec2 at(left + i % kBlock, static_cast<int>(row) * kBlock + i / kBlock);
        const std::size_t texel = static_cast<std::size_t>(at.y) * side + at.x;
        if (at.x >= side || at.y >= side || owners.triangles[texel] == kNone) continue;
        const Vec2 weights =
            owners.frames[owners.triangles[texel]].nearestWeights({at.x + 0.5, at.y + 0.5, 0});
        const auto [a, b, c] = mesh.cornersOf(owners.triangles[texel]);
        texels.emplace_back(texel, weights);
        points.push_back(a + (b - a) * weights.x + (c - a) * weights.y);
      }
      reader.read(points, samples);
      for (std::size_t i = 0; i < texels.size(); ++i) {
        const auto& [texel, weights] = texels[i];
        maps.colors.pixels[texel] = adjust(samples[i].value.color(), samples[i].normal);
        maps.colors.pixels[texel].a = 255;
        if (maps.normals.width == 0) continue;
        maps.normals.pixels[texel] =
            encodedNormal(mesh, owners.triangles[texel], weights, samples[i].normal);
      }
    }
  });
  spread(owners, maps);
  return maps;
}

}  // namespace voxpipe::refit
