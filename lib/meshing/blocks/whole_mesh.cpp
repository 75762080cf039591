#include "voxpipe/meshing/blocks/whole_mesh.hpp"

#include <algorithm>
#include <optional>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/meshing/blocks/atlas.hpp"
#include "voxpipe/meshing/blocks/borders.hpp"
#include "voxpipe/meshing/blocks/material_quads.hpp"
#include "voxpipe/meshing/blocks/outlines.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kQuadsInPatch = 1 << 13;
constexpr std::size_t kPatchesInBatch = 16;

struct PatchMaker {
  const Tree& tree;
  std::span<const Quad> quads;
  const MeshPlan& plan;
  const std::optional<Atlas>& atlas;
  const std::optional<WatertightOutlines>& outlines;

  Patch operator()(std::size_t begin, std::size_t end) const {
    Patch patch =
        outlines ? makeWatertight(begin, end) : makePatch(quads.subspan(begin, end - begin), plan);
    if (plan.hasMaterials() && !outlines) {
      ReadAccessor accessor(tree);
      for (const Quad& quad : quads.subspan(begin, end - begin)) {
        patch.chunk.faceMaterials.push_back(materialAt(quad.cell, accessor, plan));
      }
    }
    if (!atlas) return patch;
    patch.chunk.atlas = atlas->pageOf(begin);
    for (std::size_t i = begin; i < end && !outlines; ++i) {
      auto& uvs = patch.chunk.atlasUvs.emplace_back();
      const auto corners = quads[i].corners();
      for (int corner = 0; corner < 4; ++corner) {
        uvs[corner] = atlas->uvOf(i, {corners[corner][0], corners[corner][1]});
      }
    }
    return patch;
  }

  /// A quad with more than four vertices becomes a fan around its middle, which has no slivers.
  /// A vertex has the look of the first face that uses it.
  Patch makeWatertight(std::size_t begin, std::size_t end) const {
    Patch patch;
    VertexTable vertices;
    ReadAccessor accessor(tree);
    std::vector<OutlinePoint> outline;
    for (std::size_t i = begin; i < end; ++i) {
      const Quad& quad = quads[i];
      const auto vertexOf = [&](const OutlinePoint& point) {
        const std::uint32_t number = vertices.add(point.key);
        if (number < patch.shared.size()) return number;
        Vec3 place = toVec3(quad.pointAt(0, 0)) +
                     toVec3(point.inward) * (plan.options.separateTouching ? kSeparation : 0);
        place[uAxisOf(quad.direction)] += point.inQuad.x;
        place[vAxisOf(quad.direction)] += point.inQuad.y;
        patch.addVertex(place, quad.look, plan);
        patch.shared.emplace_back(number, point.key);
        return number;
      };
      const auto addFace = [&](std::span<const OutlinePoint> points) {
        Face face{0, 0, 0, kNoVertex};
        if (atlas) patch.chunk.atlasUvs.push_back({});
        for (std::size_t corner = 0; corner < points.size(); ++corner) {
          face[corner] = vertexOf(points[corner]);
          if (atlas) patch.chunk.atlasUvs.back()[corner] = atlas->uvOf(i, points[corner].inQuad);
        }
        patch.chunk.faces.push_back(face);
        if (plan.mendsSeams) {
          patch.chunk.cornerUvs.resize(patch.chunk.cornerUvs.size() + points.size(),
                                       quad.look.value().uv());
        }
      };

      outlines->trace(quad, accessor, outline);
      if (outline.size() == 4) addFace(outline);
      for (std::size_t k = 0; k < outline.size() && outline.size() > 4; ++k) {
        addFace(std::array{centreOf(quad), outline[k], outline[(k + 1) % outline.size()]});
      }
      if (plan.hasMaterials()) {
        patch.chunk.faceMaterials.resize(patch.chunk.faces.size(),
                                         materialAt(quad.cell, accessor, plan));
      }
    }
    return patch;
  }
};

}  // namespace

std::uint64_t emitWholeMesh(const Tree& tree, std::vector<Quad> quads, const MeshPlan& plan,
                            MeshSink& sink) {
  MeshLayout layout = plan.layout();
  if (plan.options.watertight) cutAtBorders(quads);
  std::optional<Atlas> atlas;
  if (plan.hasAtlas) layout.atlases = atlas.emplace(tree, quads, plan).takePages();
  std::optional<WatertightOutlines> outlines;
  if (plan.options.watertight) outlines.emplace(quads);

  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < quads.size(); ++i) {
    if (i == 0 || i - starts.back() == kQuadsInPatch ||
        (atlas && atlas->pageOf(i) != atlas->pageOf(i - 1))) {
      starts.push_back(i);
    }
  }
  starts.push_back(quads.size());

  const PatchMaker makePatchOf{tree, quads, plan, atlas, outlines};
  Welder welder;
  std::uint64_t faceCount = 0;
  sink.begin(layout);
  for (std::size_t first = 0; first + 1 < starts.size(); first += kPatchesInBatch) {
    std::vector<Patch> patches(std::min(kPatchesInBatch, starts.size() - 1 - first));
    parallelFor(patches.size(), [&](std::size_t i) {
      patches[i] = makePatchOf(starts[first + i], starts[first + i + 1]);
    });
    for (const Patch& patch : patches) faceCount += patch.chunk.faces.size();
    sink.add(welder.weld(std::move(patches)));
  }
  sink.end();
  return faceCount;
}

}  // namespace voxpipe
