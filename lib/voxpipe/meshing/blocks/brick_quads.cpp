#include "voxpipe/meshing/blocks/brick_quads.hpp"

#include <memory>

#include "voxpipe/meshing/blocks/face_kernels.hpp"
#include "voxpipe/tree/apron.hpp"

namespace voxpipe {
namespace {

/// `count` is from 1 to 64.
constexpr std::uint64_t bitRun(int first, int count) {
  return ~std::uint64_t{0} >> (64 - count) << first;
}

/// One thread's memory for the faces of a layer of a brick.
class LayerMesher {
 public:
  void meshBrick(const Neighbourhood<Brick>& bricks, Coord key, const MeshPlan& plan,
                 std::vector<Quad>& quads, std::vector<Quad>& atSides) {
    const bool culls = plan.options.style != MeshStyle::kCubes;
    rows_.load(bricks.centre());
    for (const int axis : {1, 2, 0}) {
      // Faces across x need rows along y.
      if (axis == 0) swapXAndYKernel(rows_);
      if (axis == 2) swapYAndZ(rows_, acrossZ_);
      const BrickRows& layers = axis == 2 ? acrossZ_ : rows_;
      for (const int direction : {2 * axis, 2 * axis + 1}) {
        const Layer beyond =
            culls ? outerLayer(bricks.at(stepOf(direction)), direction ^ 1) : Layer{};
        for (int depth = 0; depth < kBrickSide; ++depth) {
          const int next = depth + stepOf(direction)[axis];
          const bool isInside = culls && next >= 0 && next < kBrickSide;
          const std::uint64_t busyRows = exposedFacesKernel(
              &layers.rows[kBrickSide * depth],
              isInside ? &layers.rows[kBrickSide * next] : beyond.data(), faces_.data());
          if (busyRows == 0) continue;
          const Quad origin{(key << kBrickShift) + Coord::along(axis, depth), 1, 1, direction, {}};
          meshLayer(bricks.centre(), origin, busyRows, plan, quads, atSides);
        }
      }
    }
  }

 private:
  using Layer = std::array<std::uint64_t, kBrickSide>;

  static void swapYAndZ(const BrickRows& from, BrickRows& to) {
    for (int y = 0; y < kBrickSide; ++y) {
      for (int z = 0; z < kBrickSide; ++z) to.row(z, y) = from.row(y, z);
    }
  }

  void meshLayer(const Slot<Brick>& brick, const Quad& origin, std::uint64_t busyRows,
                 const MeshPlan& plan, std::vector<Quad>& quads, std::vector<Quad>& atSides) {
    const bool hasLooks = !plan.channels.empty();
    if (hasLooks) compareLooks(brick, origin, busyRows, plan.channels);
    const Coord alongU = Coord::along(uAxisOf(origin.direction));
    const Coord alongV = Coord::along(vAxisOf(origin.direction));
    const auto emit = [&](int u, int v, int width, int height) {
      const bool isAtSide = u == 0 || v == 0 || u + width == kBrickSide || v + height == kBrickSide;
      Quad& quad =
          (isAtSide ? atSides : quads)
              .emplace_back(
                  Quad{origin.cell + alongU * u + alongV * v, width, height, origin.direction, {}});
      if (hasLooks) {
        quad.look = faceLook(looks_[v][u], origin.direction, plan.channels, plan.options.shade);
      }
    };
    if (plan.options.style != MeshStyle::kGreedy) {
      forEachBit(busyRows, [&](int v) { forEachBit(faces_[v], [&](int u) { emit(u, v, 1, 1); }); });
    } else if (hasLooks) {
      merge<true>(busyRows, emit);
    } else {
      merge<false>(busyRows, emit);
    }
  }

  /// Takes the longest run from the first face left, and as many rows of it as there are.
  template <bool HasLooks, class Emit>
  void merge(std::uint64_t busyRows, Emit&& emit) {
    forEachBit(busyRows, [&](int v) {
      for (std::uint64_t row = faces_[v]; row != 0;) {
        const int u = std::countr_zero(row);
        const int width = 1 + std::countr_one((HasLooks ? row & likeLeft_[v] : row) >> u >> 1);
        const std::uint64_t run = bitRun(u, width);
        row &= ~run;
        int top = v + 1;
        for (; ((HasLooks ? faces_[top] & likeBelow_[top] : faces_[top]) & run) == run; ++top) {
          faces_[top] &= ~run;
        }
        emit(u, v, width, top - v);
      }
    });
  }

  void compareLooks(const Slot<Brick>& brick, const Quad& origin, std::uint64_t busyRows,
                    ChannelSet channels) {
    forEachBit(busyRows, [&](int v) {
      likeLeft_[v] = likeBelow_[v] = 0;
      forEachBit(faces_[v], [&](int u) {
        const Coord cell = origin.cellAt(u, v);
        const Look look =
            Look::of(brick[slotIndex(cell >> kLeafShift)].value(slotIndex(cell)), channels);
        looks_[v][u] = look;
        // A stale look beside or below does no harm: merging also asks for a face there.
        likeLeft_[v] |= std::uint64_t{u > 0 && looks_[v][u - 1] == look} << u;
        likeBelow_[v] |= std::uint64_t{v > 0 && looks_[v - 1][u] == look} << u;
      });
    });
  }

  BrickRows rows_;
  BrickRows acrossZ_;
  // Each has a last row that stays empty, where a rectangle must stop.
  std::array<std::uint64_t, kBrickSide + 1> faces_{};
  std::array<std::uint64_t, kBrickSide + 1> likeLeft_{};
  std::array<std::uint64_t, kBrickSide + 1> likeBelow_{};
  std::array<std::array<Look, kBrickSide>, kBrickSide> looks_;
};

}  // namespace

void addBrickQuads(const Neighbourhood<Brick>& bricks, Coord key, const MeshPlan& plan,
                   std::vector<Quad>& quads, std::vector<Quad>& atSides) {
  thread_local const auto mesher = std::make_unique<LayerMesher>();
  mesher->meshBrick(bricks, key, plan, quads, atSides);
}

}  // namespace voxpipe
