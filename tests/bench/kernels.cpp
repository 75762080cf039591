// Work in memory, beside OpenVDB's mask trees. Usage: bench_kernels [benchmark options] MESH

#include <cmath>

#include <benchmark/benchmark.h>

#include "openvdb_masks.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"
#include "voxpipe/meshing/meshing.hpp"
#include "voxpipe/ops/ops.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxelize/shapes.hpp"

using namespace voxpipe;

namespace {

void add(const std::string& name, const std::function<void(benchmark::State&)>& run) {
  benchmark::RegisterBenchmark(name.c_str(), run)->Unit(benchmark::kMillisecond)->UseRealTime();
}

/// Neither side is timed while it frees its result, nor OpenVDB while it copies the operand that it
/// then changes.
void addSetOperation(const std::string& name, SetOperation operation, const Tree& a, const Tree& b,
                     OpenVdbMasks& peer) {
  peer.copyFirst();
  peer.combine(operation);
  if (peer.countResult() != countVoxels(csg(operation, a, b))) {
    throw Error(name + ": the results differ");
  }
  add(name + "/voxpipe", [&, operation](benchmark::State& state) {
    for ([[maybe_unused]] auto round : state) {
      Tree result = csg(operation, a, b);
      state.PauseTiming();
      result = {};
      state.ResumeTiming();
    }
  });
  add(name + "/openvdb", [&, operation](benchmark::State& state) {
    for ([[maybe_unused]] auto round : state) {
      state.PauseTiming();
      peer.copyFirst();
      state.ResumeTiming();
      peer.combine(operation);
    }
  });
}

}  // namespace

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (argc != 2) return 2;
  VoxelizeOptions options;
  options.resolution = 1024;
  options.channels = {};
  const Tree model = collect(voxelize(readMesh(argv[1]), options));
  const Tree moved =
      collect(translate(streamOf(model), {static_cast<int>(boundsOf(model).extent(0) / 10), 0, 0}));
  OpenVdbMasks peer(model, moved);
  addSetOperation("union", SetOperation::kUnion, model, moved, peer);
  addSetOperation("intersect", SetOperation::kIntersect, model, moved, peer);
  addSetOperation("subtract", SetOperation::kSubtract, model, moved, peer);

  ShapeOptions plain;
  plain.centre = Vec3(128);
  plain.channels = {};
  const Tree ball = collect(voxelize(Sphere{128 - std::sqrt(3.0) / 2}, plain));
  add("greedy/voxpipe", [&](benchmark::State& state) {
    setThreadCount(1);
    for ([[maybe_unused]] auto round : state) {
      benchmark::DoNotOptimize(countFaces(streamOf(ball), {}));
    }
    setThreadCount(0);
  });
  benchmark::RunSpecifiedBenchmarks();
}
