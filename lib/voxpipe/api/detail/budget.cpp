// The simplifier keeps every part and tunnel, and real art has hundreds: from sheets, gaps and
// crumbs. So where those would eat the budget, the solid is made simpler first. It is wrapped, ever
// more coarsely, until its mesh fits. Lengths here are in the tree's cells.

#include "voxpipe/api/detail/budget.hpp"

#include "voxpipe/api/detail/simplifier.hpp"
#include "voxpipe/refit/simplify/crossings.hpp"
#include "voxpipe/refit/simplify/shells.hpp"
#include "voxpipe/refit/wrap.hpp"
#include "voxpipe/surface/measure.hpp"

namespace voxpipe::api {
namespace {

/// About the fewest triangles that a closed part takes, as a tetrahedron, and that a tunnel adds.
constexpr std::int64_t kTrianglesPerPart = 4;
constexpr std::int64_t kTrianglesPerTunnel = 16;

// The rest are round figures that worked on 47 public models, at a budget of 2,000.

/// The parts and tunnels may take this share of the budget.
constexpr double kMostForTopology = 0.4;
/// Sheets are slow to simplify without crossings, and seldom come out well. So a model is wrapped
/// at once if more than this share of it is sheets.
constexpr double kMostSheets = 0.12;
/// A small model is still tried as it is: one with at most this many times the budget's triangles.
constexpr double kMostExcessWithSheets = 10;
/// A part is a crumb if it is smaller than this share of the side of an average triangle.
constexpr double kCrumbShare = 0.25;
/// The number of cells along the first wrap is this times the square root of the budget.
constexpr double kWrapCellsPerRoot = 4.3;
constexpr double kMostWrapCells = 256;
/// Each further wrap has this share of the cells of the last.
constexpr double kWrapStep = 0.7;
constexpr double kFewestWrapCells = 3;
/// In its own cells: a wrap counts as being this far from the model, even before it is simplified.
constexpr double kWrapError = 0.6;

/// Drops the crumbs, and the cavities unless they are to be kept.
void dropUnseen(refit::Piece& piece, int budget, bool keepsCavities) {
  const auto sizeOf = [](const refit::Shell& shell) {
    return double{glm::distance(shell.bounds.low, shell.bounds.high)};
  };
  double area = 0;
  double largest = 0;
  for (const refit::Shell& shell : refit::findShells(piece).all) {
    if (shell.volume <= 0) continue;
    area += shell.area;
    largest = std::max(largest, sizeOf(shell));
  }
  const double least = std::min(kCrumbShare * std::sqrt(2 * area / budget), largest);
  refit::keepShells(piece, [&](const refit::Shell& shell) {
    return (keepsCavities || shell.volume > 0) && sizeOf(shell) >= least;
  });
}

refit::TriangleMesh boxAround(const refit::TriangleMesh& mesh) {
  const auto [low, high] = mesh.bounds();
  refit::TriangleMesh box;
  for (int corner = 0; corner < 8; ++corner) {
    box.positions.push_back(glm::mix(low, high, toVec3(cornerOffset(corner))));
  }
  for (std::uint32_t axis = 0; axis < 3; ++axis) {
    const std::uint32_t along = 1U << axis;
    const std::uint32_t u = 1U << (axis + 1) % 3;
    const std::uint32_t v = 1U << (axis + 2) % 3;
    box.triangles.insert(
        box.triangles.end(),
        {{0, v, u + v}, {0, u + v, u}, {along, along + u, 7}, {along, 7, along + v}});
  }
  return box;
}

/// Gives each triangle the material that is nearest to its middle.
void takeMaterials(refit::TriangleMesh& mesh, const refit::MeshIndex& source) {
  if (source.mesh().materials.empty()) return;
  std::vector<Vec3> middles;
  middles.reserve(mesh.triangles.size());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    const auto [a, b, c] = mesh.cornersOf(i);
    middles.push_back((a + b + c) / 3.0);
  }
  for (const refit::MeshIndex::Nearest& nearest : source.findAll(middles)) {
    mesh.materials.push_back(source.mesh().materials[nearest.triangle]);
  }
}

/// Nearly all of the fine mesh's vertices lie within this distance of the light one.
double errorOf(const refit::TriangleMesh& light, const refit::TriangleMesh& fine) {
  constexpr std::size_t kAboutAsMany = 4000;
  std::vector<Vec3> points;
  for (std::size_t i = 0; i < fine.positions.size();
       i += 1 + fine.positions.size() / kAboutAsMany) {
    points.push_back(fine.positions[i]);
  }
  std::vector<double> distances;
  distances.reserve(points.size());
  for (const refit::MeshIndex::Nearest& nearest : refit::MeshIndex(light).findAll(points)) {
    distances.push_back(glm::distance(points[distances.size()], nearest.place));
  }
  std::ranges::sort(distances);
  return distances[distances.size() * 98 / 100];
}

struct Candidate {
  refit::TriangleMesh mesh;
  double error;
};

class BudgetKeeper {
 public:
  BudgetKeeper(const LazyMesh& full, const RefitPlan& plan, const Context& context)
      : full_(full),
        plan_(plan),
        context_(context),
        budget_(plan.triangles.value()),
        firstWrapCells_(std::min(kWrapCellsPerRoot * std::sqrt(budget_), kMostWrapCells)) {}

  LightMesh run() const {
    const Simplifier simplifier(full_, plan_, context_.progress);
    // Textures are baked from this one, for which crossings do no harm.
    refit::Piece fine = simplifier.thinned(refit::Crossings::kAllowed);
    if (fine.triangles.empty()) return {};
    std::optional<Candidate> best = simplifyAsItIs(simplifier, fine);
    const auto [low, high] = fine.bounds();
    const double width = std::max({high.x - low.x, high.y - low.y, high.z - low.z});
    if (!best || best->error > kWrapError * width / firstWrapCells_) {
      Candidate wrapped = simplifyWrapped(fine);
      if (!best || wrapped.error < best->error) {
        context_.note("narrow gaps are closed and sheets are thickened, to fit the budget");
        best = std::move(wrapped);
      }
    }
    return {std::move(best->mesh), std::move(fine)};
  }

 private:
  bool hasRoomFor(const refit::Piece& piece) const {
    const refit::Shells shells = refit::findShells(piece);
    const std::int64_t needed =
        kTrianglesPerPart * std::ssize(shells.all) + kTrianglesPerTunnel * shells.tunnels();
    return needed > 0 && static_cast<double>(needed) <= kMostForTopology * budget_;
  }

  /// Nothing if it misses the budget, or if a part turns inside out.
  std::optional<Candidate> simplify(const Simplifier& simplifier, const refit::Piece& fine) const {
    const auto countCavities = [](const refit::TriangleMesh& mesh) {
      return std::ranges::count_if(refit::findShells(mesh).all,
                                   [](const refit::Shell& shell) { return shell.volume <= 0; });
    };
    refit::Piece light = simplifier.simplified(fine);
    if (std::ssize(light.triangles) > budget_ || countCavities(light) != countCavities(fine)) {
      return std::nullopt;
    }
    const double error = errorOf(light, fine);
    return Candidate{std::move(light), error};
  }

  std::optional<Candidate> simplifyAsItIs(const Simplifier& simplifier, refit::Piece fine) const {
    SheetCounter sheets;
    for (const auto& entry : full_.tree().regions()) sheets.add(*entry.second);
    const double excess = static_cast<double>(fine.triangles.size()) / budget_;
    if (sheets.share() > kMostSheets && excess > kMostExcessWithSheets) return std::nullopt;
    dropUnseen(fine, budget_, plan_.keepsCavities);
    if (!hasRoomFor(fine)) return std::nullopt;
    if (refit::hasCrossing(fine, false)) {
      fine = simplifier.thinned();
      dropUnseen(fine, budget_, plan_.keepsCavities);
    }
    return simplify(simplifier, fine);
  }

  std::optional<Candidate> simplifyWrap(const refit::MeshIndex& source, double cells) const {
    const Grid& grid = full_.tree().info().grid;
    Tree wrapped = refit::wrap(source, grid, cells);
    const TreeInfo info = wrapped.info();
    const LazyMesh lazy(std::move(wrapped),
                        {{.style = MeshStyle::kSharp, .separateTouching = plan_.isInFloats}, info});
    RefitPlan plan = plan_;
    plan.mayCross = false;
    const Simplifier simplifier(lazy, plan, context_.progress);
    refit::Piece fine = simplifier.thinned();
    dropUnseen(fine, budget_, false);
    std::optional<Candidate> result = hasRoomFor(fine) ? simplify(simplifier, fine) : std::nullopt;
    if (!result) return result;
    for (Vec3& position : result->mesh.positions) {
      position = grid.toGrid(info.grid.toWorld(position));
    }
    result->error = (result->error + kWrapError) * info.grid.size / grid.size;
    return result;
  }

  Candidate simplifyWrapped(const refit::TriangleMesh& fine) const {
    const refit::MeshIndex source(fine);
    std::optional<Candidate> result;
    double cells = firstWrapCells_;
    while (!result && cells >= kFewestWrapCells) {
      result = simplifyWrap(source, cells);
      cells *= kWrapStep;
    }
    if (!result) result = {boxAround(fine), std::numeric_limits<double>::infinity()};
    takeMaterials(result->mesh, source);
    return std::move(*result);
  }

  const LazyMesh& full_;
  const RefitPlan& plan_;
  const Context& context_;
  int budget_;
  double firstWrapCells_;
};

}  // namespace

LightMesh fitToBudget(const LazyMesh& full, const RefitPlan& plan, const Context& context) {
  return BudgetKeeper(full, plan, context).run();
}

}  // namespace voxpipe::api
