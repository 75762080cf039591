#include <chrono>
#include <stop_token>
#include <thread>

#include "support/scratch.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/context_scope.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"
#include "voxpipe/ops/ops.hpp"
#include "voxpipe/voxelize/voxelize.hpp"

namespace voxpipe::test {
namespace {

/// Runs `job` on this thread alone, and asks it to stop after `delay`. It may finish first.
void runAndStopAfter(std::chrono::steady_clock::duration delay, const std::function<void()>& job) {
  std::stop_source source;
  Context context;
  context.threads = 1;
  context.stop = source.get_token();
  const ContextScope scope(std::make_shared<const Context>(context));
  const std::jthread stopper([&] {
    std::this_thread::sleep_for(delay);
    source.request_stop();
  });
  try {
    job();
  } catch (const Error& error) {
    EXPECT_EQ(error.kind(), ErrorKind::kCancelled) << error.what();
  }
}

/// Stops `make` at moments spread over its run. The thread's scratch memory must then still give
/// the right tree. The clock only chooses the moments, so a slow machine cannot fail the test.
void expectSameAfterEachStop(const std::function<Tree()>& make) {
  constexpr int kStops = 16;
  Context alone;
  alone.threads = 1;
  const ContextScope scope(std::make_shared<const Context>(alone));
  const auto start = std::chrono::steady_clock::now();
  const Tree expected = make();
  const auto duration = std::chrono::steady_clock::now() - start;
  for (int stop = 0; stop < kStops; ++stop) {
    runAndStopAfter(duration * stop / kStops, make);
    ASSERT_TRUE(make() == expected) << "after stop " << stop;
  }
}

TEST(AfterCancelling, AThreadVoxelizesAsBefore) {
  const Mesh mesh = readMesh(dataFile("toadstool.obj"));
  VoxelizeOptions options;
  options.resolution = 100;
  options.channels = {Channel::kColor, Channel::kVertex, Channel::kSurface};
  expectSameAfterEachStop([&] { return collect(voxelize(mesh, options)); });
}

TEST(AfterCancelling, AThreadMorphsAsBefore) {
  const Tree tree = collect(voxelize(readMesh(dataFile("toadstool.obj")), VoxelizeOptions{}));
  expectSameAfterEachStop([&] { return dilate(tree, 3); });
}

TEST(CancelLoops, ALoopOfCheapStepsStopsSoonWhereverItStarts) {
  std::stop_source source;
  Context context;
  context.stop = source.get_token();
  const ContextScope scope(std::make_shared<const Context>(context));
  source.request_stop();
  for (const std::size_t first : {0, 1, 1'000'003}) {
    const auto loop = [&] {
      for (std::size_t step = first; step < first + 5000; ++step) throwIfCancelledAt(step);
    };
    EXPECT_TRUE(failsWith(loop, "cancelled"));
  }
}

}  // namespace
}  // namespace voxpipe::test
