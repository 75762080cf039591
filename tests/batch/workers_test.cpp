#include <csignal>
#include <cstring>
#include <thread>

#include <unistd.h>

#include "batch/baking.hpp"
#include "voxpipe/batch/image_cache.hpp"
#include "voxpipe/batch/pool.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/temporary_files.hpp"
#include "voxpipe/geometry/image.hpp"
#include "voxpipe/platform/machine.hpp"

namespace voxpipe::test {
namespace {

using namespace std::chrono_literals;

/// Each job's reply, or its failure.
std::vector<std::string> endsOf(std::size_t count, const batch::PoolLimits& limits,
                                const batch::Work& work) {
  std::vector<std::string> ends(count);
  batch::runInWorkers(count, limits, work,
                      [&](std::size_t job, const std::optional<std::string>& reply,
                          const std::string& failure) { ends[job] += reply.value_or(failure); });
  return ends;
}

std::string hold(std::size_t megabytes, std::chrono::milliseconds time) {
  const std::string taken(megabytes << 20, 'x');
  std::this_thread::sleep_for(time);
  return taken.substr(static_cast<std::size_t>(::getpid()), 1);
}

TEST(Workers, LiveForManyJobsAndCarryLongReplies) {
  const std::vector<std::string> processes =
      endsOf(50, {3}, [](std::size_t /*job*/) { return std::to_string(::getpid()); });
  EXPECT_EQ(std::set(processes.begin(), processes.end()).size(), 3);
  EXPECT_EQ(endsOf(1, {}, [](std::size_t /*job*/) { return std::string(3 << 20, 'x'); })[0].size(),
            3 << 20);
}

TEST(Workers, DoNotShareTheNamesOfTemporaryFiles) {
  const auto name = [](std::size_t /*job*/) {
    return std::string(TemporaryName("nowhere").path());
  };
  std::set<std::string> names{name(0)};
  for (const std::string& other : endsOf(9, {3}, name)) names.insert(other);
  EXPECT_EQ(names.size(), 10);
}

TEST(Workers, AJobThatCrashesOrHangsFailsAlone) {
  const std::vector<std::string> ends = endsOf(6, {2, UINT64_MAX, 0.5}, [](std::size_t job) {
    if (job == 0) std::raise(SIGUSR1);
    if (job == 1) std::raise(SIGSTOP);
    if (job == 2) ::_exit(7);
    if (job == 3) std::this_thread::sleep_for(1h);
    return "done";
  });
  for (std::size_t i = 0;
       const char* words : {"crashed", "--timeout", "code 7", "--timeout", "done", "done"}) {
    EXPECT_NE(ends[i].find(words), std::string::npos) << ends[i];
    ++i;
  }
}

TEST(Workers, WhatRunsOutOfMemoryBesideOthersIsTriedAlone) {
  const std::vector<std::string> ends = endsOf(3, {3, 400 << 20}, [](std::size_t job) {
    return job == 2 ? hold(500, 1h) : hold(220, 600ms);
  });
  EXPECT_EQ(ends[0] + ends[1], "xx");
  EXPECT_NE(ends[2].find("--max-memory"), std::string::npos) << ends[2];
}

TEST(Workers, TheLastJobGetsTheIdleThreads) {
  // Job 0 waits for the threads of the other worker, and job 1 sees none while others are waiting.
  const std::vector<std::string> ends = endsOf(3, {2, UINT64_MAX, 60}, [](std::size_t job) {
    while (job == 0 && isSingleThreaded()) std::this_thread::sleep_for(1ms);
    return isSingleThreaded() ? "one" : "more";
  });
  EXPECT_EQ(ends, (std::vector<std::string>{"more", "one", "one"}));
}

TEST(Workers, DecodeASharedTextureOnce) {
  batch::ImageCache cache(100 * sizeof(Color));
  const std::string first = encodePng(Image(8, 8));
  const auto image = cache.decode(first, "a.png");
  cache.decode(encodePng(Image(6, 6)), "b.png");
  EXPECT_EQ(cache.decode(first, "a copy.png"), image);
  cache.decode(encodePng(Image(7, 7)), "c.png");
  EXPECT_NE(cache.decode(first, "a.png"), image);
}

TEST_F(Bake, HonoursTheLimitsOfAContainer) {
  write("two/proc/self/cgroup", "0::/pod/job\n");
  write("two/sys/fs/cgroup/pod/job/cpu.max", "max 100000\n");
  write("two/sys/fs/cgroup/pod/job/memory.max", "max\n");
  EXPECT_EQ(platform::usableCores(path("two")), std::stoi(output("env -u OMP_NUM_THREADS nproc")));
  write("two/sys/fs/cgroup/pod/cpu.max", "50000 100000\n");
  write("two/sys/fs/cgroup/pod/memory.max", "123456789\n");
  write("one/proc/self/cgroup", "4:cpu,cpuacct:/docker/abc\n3:memory:/docker/abc\n");
  write("one/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "100000\n");
  write("one/sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  write("one/sys/fs/cgroup/memory/memory.limit_in_bytes", "123456789\n");
  for (const char* root : {"one", "two"}) {
    EXPECT_EQ(platform::usableCores(path(root)), 1);
    EXPECT_EQ(platform::usableMemory(path(root)), 123456789);
  }
}

TEST_F(Bake, AnAssetThatHangsTimesOut) {
  write("src/b.obj", kTriangle);
  expectFailure("mkdir -p out/a; mkfifo out/a/toadstool.glb; voxbake src out -r 8 -j 1 --timeout 2",
                1, "failed: a/toadstool.obj: it took longer than the --timeout of 2 s");
  EXPECT_EQ(manifest("[.assets[].source]"), R"(["b.obj"])");
}

TEST_F(Bake, ResumesAfterItIsKilledAndLeavesNoWorker) {
  // The smallest source comes last, and waits at its output.
  write("src/b.obj", kTriangle);
  output(
      "mkdir out; mkfifo out/b.glb; voxbake src out -r 8 -j 1 -v 2>log &\n"
      "until grep -qs baked log; do sleep 0.01; done; kill -KILL $!; wait $! 2>/dev/null || true; "
      "rm out/b.glb");
  // A worker that stayed would hold the lock.
  EXPECT_EQ(baked(), "b.obj");
}

}  // namespace
}  // namespace voxpipe::test
