#include "voxpipe/core/parallel.hpp"

#include <atomic>
#include <latch>
#include <mutex>
#include <set>
#include <thread>
#include <utility>

#include "support/scratch.hpp"
#include "voxpipe/core/background.hpp"
#include "voxpipe/core/error.hpp"

namespace voxpipe::test {
namespace {

class Parallel : public Scratch {
 protected:
  ~Parallel() override { setThreadCount(0); }
};

TEST_F(Parallel, RunsEveryTaskAndPassesOnTheFirstFailure) {
  setThreadCount(4);
  std::atomic<std::size_t> sum = 0;
  parallelFor(200, [&](std::size_t i) { sum += i; });
  EXPECT_EQ(sum, 199 * 100);
  const auto failFrom70 = [](std::size_t i) {
    if (i >= 70) throw Error("task " + std::to_string(i) + ".");
  };
  for (int round = 0; round < 50; ++round) {
    EXPECT_TRUE(failsWith([&] { parallelFor(200, failFrom70); }, "task 70."));
  }
}

TEST_F(Parallel, UsesAsManyThreadsAsAreAskedForWhateverTheCores) {
  for (const int count : {7, 3, 19}) {
    setThreadCount(count);
    std::latch allAtOnce(count);
    std::mutex mutex;
    std::set<std::thread::id> threads;
    parallelFor(500, [&](std::size_t i) {
      if (std::cmp_less(i, count)) allAtOnce.arrive_and_wait();
      std::this_thread::yield();
      const std::scoped_lock lock(mutex);
      threads.insert(std::this_thread::get_id());
    });
    EXPECT_EQ(threads.size(), count);
  }
}

TEST_F(Parallel, AProgramStartsTheThreadsOfItsOption) {
  // It waits with them for the pipe to be read.
  EXPECT_EQ(std::stoi(output("mkfifo p; voxelize $DATA/toadstool.obj -r 1024 -j 7 >p & exec 3<p; "
                             "head -c 999 <&3 >/dev/null;"
                             "ls /proc/$!/task | wc -l; cat <&3 >/dev/null; wait")),
            7);
}

TEST_F(Parallel, AWaitingThreadTakesNoOtherTaskOfAnOuterLoop) {
  setThreadCount(6);
  thread_local bool isBusy = false;
  std::atomic<int> clashes = 0;
  std::atomic<int> inner = 0;
  parallelFor(300, [&](std::size_t /*i*/) {
    clashes += std::exchange(isBusy, true) ? 1 : 0;
    const std::thread::id owner = std::this_thread::get_id();
    parallelFor(8, [&](std::size_t k) {
      clashes += k == 0 && std::this_thread::get_id() != owner ? 1 : 0;
      std::this_thread::yield();
      ++inner;
    });
    isBusy = false;
  });
  EXPECT_EQ(clashes, 0);
  EXPECT_EQ(inner, 2400);
}

TEST_F(Parallel, BackgroundWorkIsDoneInOrderAndItsFailureIsPassedOn) {
  for (const int threads : {1, 4}) {
    setThreadCount(threads);
    std::vector<int> done;
    Background background;
    for (int i = 0; i < 100; ++i) background.start([&done, i] { done.push_back(i); });
    background.start([] { throw Error("late"); });
    EXPECT_TRUE(failsWith([&] { background.wait(); }, "late"));
    EXPECT_EQ(done.size(), 100);
    EXPECT_TRUE(std::ranges::is_sorted(done));
  }
}

TEST_F(Parallel, ResultsDoNotDependOnTheSizeOfBatches) {
  const std::string all =
      "all() { voxelize $DATA/toadstool.obj -r 700 $1 -o a.svt; voxelize $DATA/toadstool.obj -r "
      "600 --fill ground $1;"
      "translate a.svt --by 9,-70,300 $1 | csg subtract - a.svt $1 | lod $1 | tee b.svt;"
      "for to in obj glb 'stl --watertight'; do mesh b.svt $1 --format $to; done; }; ";
  EXPECT_EQ(output(all + "all -j1 | cksum"), output(all + "all -j23 | cksum"));
}

}  // namespace
}  // namespace voxpipe::test
