#include "voxpipe/meshing/blocks/material_quads.hpp"

#include <algorithm>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/select.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kSplitsPerTask = 1 << 12;

/// Cuts each row into runs of one material, and stacks a run on an equal one in the row before.
void splitByMaterial(const Quad& quad, ReadAccessor& accessor, const MeshPlan& plan,
                     std::vector<Quad>& pieces) {
  struct Run {
    int first;
    int end;
    std::uint32_t material;
    std::size_t piece;
  };
  thread_local std::vector<Run> before;
  thread_local std::vector<Run> row;
  before.clear();
  for (int v = 0; v < quad.height; ++v, std::swap(before, row)) {
    row.clear();
    for (int u = 0; u < quad.width; u = row.back().end) {
      const Coord cell = quad.cellAt(u, v);
      const std::uint32_t material = materialAt(cell, accessor, plan);
      const bool isLeafAlike = accessor.leafOf(cell).soleValue() != nullptr;
      if (row.empty() || row.back().material != material) row.push_back({u, u, material, 0});
      row.back().end =
          std::min(quad.width, u + (isLeafAlike ? 8 - (cell[uAxisOf(quad.direction)] & 7) : 1));
    }
    for (Run& run : row) {
      const auto same = std::ranges::lower_bound(before, run.first, {}, &Run::first);
      if (same != before.end() && same->first == run.first && same->end == run.end &&
          same->material == run.material) {
        run.piece = same->piece;
        ++pieces[run.piece].height;
      } else {
        run.piece = pieces.size();
        pieces.push_back(
            {quad.cellAt(run.first, v), run.end - run.first, 1, quad.direction, quad.look});
      }
    }
  }
}

std::vector<Quad> splitByMaterial(const Tree& tree, const std::vector<Quad>& quads,
                                  const MeshPlan& plan) {
  std::vector<std::vector<Quad>> parts((quads.size() + kSplitsPerTask - 1) / kSplitsPerTask);
  parallelForRanges(quads.size(), kSplitsPerTask, [&](std::size_t begin, std::size_t end) {
    ReadAccessor accessor(tree);
    for (std::size_t i = begin; i < end; ++i) {
      splitByMaterial(quads[i], accessor, plan, parts[begin / kSplitsPerTask]);
    }
  });
  std::vector<Quad> all;
  all.reserve(quads.size());
  for (const std::vector<Quad>& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

}  // namespace

std::vector<Quad> makeMaterialQuads(const Tree& tree, const MeshPlan& plan,
                                    const std::function<std::vector<Quad>(const Tree&)>& quadsOf) {
  const auto isOpaque = [](const MeshLayout::NamedMaterial& material) {
    return material.properties.opacity == 1;
  };
  std::vector<Quad> quads = splitByMaterial(tree, quadsOf(tree), plan);
  const MeshStyle style = plan.options.style;
  if (plan.options.watertight || style == MeshStyle::kCubes || style == MeshStyle::kOctreeCubes ||
      std::ranges::all_of(plan.materials, isOpaque)) {
    return quads;
  }

  ReadAccessor accessor(tree);
  std::erase_if(quads, [&](const Quad& quad) {
    return isOpaque(plan.materials[materialAt(quad.cell, accessor, plan)]);
  });
  const Tree opaque = selected(tree, [&](const Value& value) {
    return isOpaque(plan.materials[plan.materialOf[value.material()]]);
  });
  const std::vector<Quad> behind = splitByMaterial(tree, quadsOf(opaque), plan);
  quads.insert(quads.begin(), behind.begin(), behind.end());
  return quads;
}

}  // namespace voxpipe
