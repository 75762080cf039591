#include "voxpipe/meshing/hybrid/hybrid.hpp"

#include <unordered_map>

#include "voxpipe/meshing/common/corners.hpp"
#include "voxpipe/meshing/common/cube_cases.hpp"
#include "voxpipe/tree/apron.hpp"

namespace voxpipe {
namespace {

/// In cells from the centre: where smoothing stops, so that neighbouring vertices stay apart.
constexpr double kSmoothingLimit = 0.45;
constexpr std::size_t kMostCachedRings = 1 << 16;

template <class Visit>
void forEachCellOf(Apron::Row bits, int first, int last, Visit&& visit) {
  bits &=
      ~Apron::Row{0} << (first + Apron::kWidest) & ~Apron::Row{0} >> (127 - last - Apron::kWidest);
  forEachBit(static_cast<std::uint64_t>(bits), [&](int bit) { visit(bit - Apron::kWidest); });
  forEachBit(static_cast<std::uint64_t>(bits >> 64),
             [&](int bit) { visit(bit + 64 - Apron::kWidest); });
}

/// One thread's memory for hybrid patches. Cells count from the brick's corner.
class HybridMesher {
 public:
  Patch run(const Neighbourhood<Brick>& bricks, Coord key, const MeshPlan& plan) {
    if (rings_.size() > kMostCachedRings) rings_.clear();
    // A normal looks one cell out, and each round of smoothing one more.
    reach_ = plan.options.smoothing + 1;
    apron_.gather(bricks, reach_ + 2);
    listVisible(bricks);
    for (int round = 0; round < plan.options.smoothing; ++round) relax();

    patch_ = {};
    vertices_.reset(voxels_.size());
    for (int z = 0; z < kBrickSide; ++z) {
      for (int y = 0; y < kBrickSide; ++y) addRow(y, z, key << kBrickShift, plan);
    }
    settleCorners(patch_, plan);
    return std::move(patch_);
  }

 private:
  struct Voxel {
    Coord cell;
    const OneRing* ring;
    Value value;
    Vec3 vertex;
  };

  std::uint32_t& numberAt(Coord cell) {
    const int side = kBrickSide + 1 + 2 * reach_;
    return numbers_[((cell.z + reach_) * side + cell.y + reach_) * side + cell.x + reach_];
  }

  void listVisible(const Neighbourhood<Brick>& bricks) {
    const std::size_t side = kBrickSide + 1 + 2 * reach_;
    numbers_.resize(side * side * side);
    voxels_.clear();
    const Box rows{{0, -reach_, -reach_}, {0, kBrickSide + reach_, kBrickSide + reach_}};
    rows.forEach([&](Coord at) {
      const Apron::Row row = apron_.row(at.y, at.z);
      const Apron::Row covered = row << 1 & row >> 1 & apron_.row(at.y - 1, at.z) &
                                 apron_.row(at.y + 1, at.z) & apron_.row(at.y, at.z - 1) &
                                 apron_.row(at.y, at.z + 1);
      forEachCellOf(row & ~covered, -reach_, kBrickSide + reach_, [&](int x) {
        const Coord cell{x, at.y, at.z};
        const CellsAround around = apron_.around(cell);
        auto ring = rings_.find(around);
        // Only a finished ring is stored, since the cache outlives a job that throws.
        if (ring == rings_.end()) ring = rings_.emplace(around, oneRing(around)).first;
        const Value value = bricks.inner(cell >> kLeafShift).value(slotIndex(cell));
        numberAt(cell) = static_cast<std::uint32_t>(voxels_.size());
        voxels_.push_back({cell, &ring->second, value, value.vertex()});
      });
    });
  }

  /// The outermost voxels lack neighbours and stay put. Their error travels one cell in a round, so
  /// it never arrives at the brick.
  void relax() {
    const Box inner{Coord::all(1 - reach_), Coord::all(kBrickSide + reach_ - 1)};
    relaxed_.clear();
    for (const Voxel& voxel : voxels_) {
      const std::vector<Coord>& neighbours = voxel.ring->neighbours;
      Vec3 vertex = voxel.vertex;
      if (inner.contains(voxel.cell) && !neighbours.empty()) {
        Vec3 sum(0);
        for (const Coord offset : neighbours) {
          sum += toVec3(offset) + voxels_[numberAt(voxel.cell + offset)].vertex;
        }
        const Vec3 mean = sum / static_cast<double>(neighbours.size());
        vertex = glm::clamp((vertex + mean) * 0.5, -kSmoothingLimit, kSmoothingLimit);
      }
      relaxed_.push_back(vertex);
    }
    for (std::size_t i = 0; i < voxels_.size(); ++i) voxels_[i].vertex = relaxed_[i];
  }

  Look lookOf(const Voxel& voxel, int direction, const MeshPlan& plan) {
    Value value = voxel.value;
    const bool isRegular = voxel.ring->kind == OneRing::kRegular;
    if (plan.options.shade || plan.channels.has(Channel::kNormal)) {
      const Vec3 outward = toVec3(stepOf(direction));
      if (!value.hasNormal()) {
        value.setNormal(vertexNormal(*voxel.ring, [&](Coord offset) {
          return voxels_[numberAt(voxel.cell + offset)].vertex;
        }));
      }
      // The two sides of a thin part share one stored normal.
      if (!isRegular && glm::dot(value.normal(), outward) < 0) value.setNormal(-value.normal());
      if (!value.hasNormal()) value.setNormal(isRegular ? Vec3(0, 1, 0) : outward);
      if (plan.options.shade) value.setColor(shaded(value.color(), value.normal()));
    }
    return Look::of(value, plan.channels);
  }

  std::uint32_t vertexOf(Coord cell, int direction, Coord corner, const MeshPlan& plan) {
    const Voxel& voxel = voxels_[numberAt(cell)];
    const bool isRegular = voxel.ring->kind == OneRing::kRegular;
    const VertexKey key{
        corner + cell, static_cast<std::uint32_t>(isRegular ? kDirectionCount : direction), {}};
    const std::uint32_t number = vertices_.add(key);
    if (number == patch_.chunk.positions.size()) {
      const Vec3 shell = toVec3(stepOf(direction)) * (isRegular ? 0 : kShellOffset);
      patch_.addVertex(toVec3(key.place) + 0.5 + voxel.vertex + shell,
                       lookOf(voxel, direction, plan), plan);
      if ((cell.x & 63) * (cell.y & 63) * (cell.z & 63) == 0) {
        patch_.shared.emplace_back(number, key);
      }
    }
    return number;
  }

  void addRow(int y, int z, Coord corner, const MeshPlan& plan) {
    const std::array rows{apron_.row(y, z), apron_.row(y + 1, z), apron_.row(y, z + 1),
                          apron_.row(y + 1, z + 1)};
    const Apron::Row any = rows[0] | rows[1] | rows[2] | rows[3];
    const Apron::Row all = rows[0] & rows[1] & rows[2] & rows[3];
    forEachCellOf((any | any >> 1) & ~(all & all >> 1), 0, kBrickSide - 1, [&](int x) {
      unsigned cubeCase = 0;
      for (int i = 0; i < 4; ++i) {
        cubeCase |= (static_cast<unsigned>(rows[i] >> (x + Apron::kWidest)) & 3) << 2 * i;
      }
      for (const auto& triangle : hybridTriangles(cubeCase)) {
        Face face{0, 0, 0, kNoVertex};
        for (int i = 0; i < 3; ++i) {
          face[i] = vertexOf(Coord{x, y, z} + cornerOffset(triangle[i].corner),
                             triangle[i].direction(), corner, plan);
        }
        if (face[0] == face[1] || face[1] == face[2] || face[2] == face[0]) continue;
        patch_.chunk.faces.push_back(face);
        if (!plan.hasMaterials()) continue;
        const auto materialAt = [&](int i) {
          const Coord cell = Coord{x, y, z} + cornerOffset(triangle[i].corner);
          return plan.materialOf[voxels_[numberAt(cell)].value.material()];
        };
        patch_.chunk.faceMaterials.push_back(materialAt(materialAt(1) == materialAt(2) ? 1 : 0));
      }
    });
  }

  int reach_ = 0;  // Voxels are listed from -reach_ to 64 + reach_.
  Apron apron_;
  std::unordered_map<CellsAround, OneRing> rings_;
  std::vector<Voxel> voxels_;
  std::vector<std::uint32_t> numbers_;  // For each cell; meaningful only for those in voxels_.
  std::vector<Vec3> relaxed_;
  VertexTable vertices_;
  Patch patch_;
};

}  // namespace

Patch makeHybridPatch(const Neighbourhood<Brick>& bricks, Coord key, const MeshPlan& plan) {
  static_assert(kMaxSmoothing + 3 <= Apron::kWidest);
  thread_local HybridMesher mesher;
  return mesher.run(bricks, key, plan);
}

}  // namespace voxpipe
