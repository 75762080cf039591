#include "voxpipe/ops/pairs.hpp"

#include <utility>

#include "voxpipe/core/context_scope.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/ops/operands.hpp"
#include "voxpipe/ops/paint.hpp"
#include "voxpipe/ops/surface_csg.hpp"
#include "voxpipe/surface/estimate.hpp"
#include "voxpipe/surface/field.hpp"
#include "voxpipe/tree/surface.hpp"
#include "voxpipe/tree/window.hpp"

namespace voxpipe {
namespace {

void warnOfLostHole(const Grid& grid) {
  const Warn& warn = currentContext().warn;
  warn(
      fmt::format("a cutter, or a part of one, is under {:.3g} wide, which is too thin for cells "
                  "of {:.3g}, so it leaves no hole; use smaller cells",
                  2 * kLeastWireRadius * grid.size, grid.size));
}

Stream combinePair(SetOperation operation, Stream first, Stream second, const TreeInfo& info,
                   bool cutsFromCutter) {
  const bool hasSurface = info.channels.has(Channel::kSurface);
  const auto hasWarned = std::make_shared<bool>(false);
  return mapWindows(
      std::move(first), std::move(second), info, [=](const Tree& a, const Tree& b, Coord key) {
        std::atomic<bool> hasLostHole = false;
        RegionRef result =
            hasSurface ? combineWithSurfaces(operation, a, b, key, hasLostHole)
                       : combineVoxels(operation, a.region(key).share(), b.region(key).share());
        if (hasLostHole && !std::exchange(*hasWarned, true)) warnOfLostHole(info.grid);
        if (!result || !cutsFromCutter) return result;
        return paintCut(*result, operation, regionsAround(a, key), regionsAround(b, key),
                        SurfaceAround(b, key));
      });
}

}  // namespace

Stream foldInPairs(SetOperation operation, std::span<Stream> operands, const TreeInfo& info,
                   bool cutsFromCutter) {
  if (operands.size() == 1) {
    return info.channels.has(Channel::kSurface) ? withEstimatedSurface(std::move(operands[0]))
                                                : withoutSurface(std::move(operands[0]));
  }
  // Each pair holds two windows and lags by one, so a union of many shards is halved.
  const bool isUnion = operation == SetOperation::kUnion;
  const bool subtracts = operation == SetOperation::kSubtract;
  const std::size_t middle = isUnion ? operands.size() / 2 : subtracts ? 1 : operands.size() - 1;
  return combinePair(operation,
                     foldInPairs(operation, operands.first(middle), info, cutsFromCutter),
                     foldInPairs(SetOperation::kUnion, operands.subspan(middle), info, false), info,
                     cutsFromCutter);
}

Stream csgFromCutter(SetOperation operation, std::vector<Stream> operands) {
  TreeInfo info = alignOperands(operands, true);
  if (!operands[0]->info().channels.has(Channel::kSurface)) info.channels.remove(Channel::kSurface);
  return foldInPairs(operation, operands, info, true);
}

}  // namespace voxpipe
