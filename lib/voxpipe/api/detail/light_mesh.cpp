#include "voxpipe/api/detail/light_mesh.hpp"

#include "voxpipe/api/detail/budget.hpp"
#include "voxpipe/api/detail/simplifier.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/refit/simplify/shells.hpp"

namespace voxpipe::api {

LightMesh makeLightMesh(const LazyMesh& full, const RefitPlan& plan, const Context& context) {
  if (plan.triangles >= kBoxTriangles && !plan.keepsTopology) {
    return fitToBudget(full, plan, context);
  }
  const Simplifier simplifier(full, plan, context.progress);
  if (!plan.simplifies) {
    const refit::TriangleMesh whole = simplifier.whole();
    return {whole, whole};
  }
  refit::Piece fine = simplifier.thinned();
  LightMesh light{simplifier.simplified(fine), fine};
  if (plan.triangles && std::ssize(light.mesh.triangles) > *plan.triangles) {
    // The topology makes the budget unreachable, and chasing it has ruined the shape. Retry with
    // the budget on top of what the topology needs.
    const std::size_t fewest = light.mesh.triangles.size();
    light.mesh = simplifier.simplified(std::move(fine), fewest);
    const refit::Shells shells = refit::findShells(light.mesh);
    context.warn(fmt::format(
        "its {} parts and {} tunnels need {} triangles, and {} were asked for, so it has {} to "
        "keep its shape; {}",
        shells.all.size(), shells.tunnels(), fewest, *plan.triangles, light.mesh.triangles.size(),
        plan.keepsTopology ? "without --keep-topology it would fit" : "12 or more always fit"));
  }
  return light;
}

}  // namespace voxpipe::api
