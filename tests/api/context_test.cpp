#include <atomic>
#include <csignal>
#include <latch>
#include <mutex>
#include <set>
#include <thread>

#include <sys/wait.h>
#include <unistd.h>

#include "support/scratch.hpp"
#include "voxpipe/api/api.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/context_scope.hpp"
#include "voxpipe/core/parallel.hpp"

namespace voxpipe::test {
namespace {

class Contexts : public Scratch {
 protected:
  static api::Voxels toadstool(const Context& context, int resolution = 96) {
    return api::voxelize(dataFile("toadstool.obj"), {.voxelize = {.resolution = resolution}},
                         context);
  }

  static std::string digestOf(const Context& context) {
    return api::inspect(toadstool(context), {}, context).summary.digest;
  }

  static std::optional<ErrorKind> kindThrownBy(const std::function<void()>& work) {
    try {
      work();
    } catch (const Error& error) {
      return error.kind();
    }
    return std::nullopt;
  }
};

/// Runs a loop of many tasks, and returns the most that ran at once. The first `threads` of them
/// wait for each other, so the test hangs if the loop gets fewer threads than that.
int mostTasksAtOnce(int threads) {
  const ContextScope scope(std::make_shared<const Context>(Context{.threads = threads}));
  std::latch allStarted(threads);
  std::mutex mutex;
  int started = 0;
  int running = 0;
  int most = 0;
  parallelFor(200, [&](std::size_t /*task*/) {
    std::unique_lock lock(mutex);
    const bool waits = started++ < threads;
    most = std::max(most, ++running);
    lock.unlock();
    if (waits) allStarted.arrive_and_wait();
    std::this_thread::yield();
    lock.lock();
    --running;
  });
  return most;
}

TEST_F(Contexts, TwoCallersHaveThreadCountsOfTheirOwn) {
  int few = 0;
  std::thread other([&] { few = mostTasksAtOnce(2); });
  const int many = mostTasksAtOnce(5);
  other.join();
  EXPECT_EQ(few, 2);
  EXPECT_EQ(many, 5);
}

TEST_F(Contexts, CallersThatRunAtOnceGetTheSameVoxels) {
  const std::string expected = digestOf({.threads = 1});
  std::vector<std::jthread> callers;
  for (const int threads : {0, 1, 3, 6}) {
    callers.emplace_back([&, threads] { EXPECT_EQ(digestOf({.threads = threads}), expected); });
  }
}

TEST_F(Contexts, EachCallerHearsOnlyOfItsOwnJob) {
  write("tiny.obj", "mtllib gone.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\n");
  std::vector<std::string> warnings;
  std::vector<std::string> notes;
  double reached = 0;
  const Context context{.warn = [&](const std::string& text) { warnings.push_back(text); },
                        .note = [&](const std::string& text) { notes.push_back(text); },
                        .progress = [&](double fraction) { reached = fraction; }};
  api::voxelize(path("tiny.obj")).collect();
  EXPECT_TRUE(warnings.empty() && notes.empty());
  api::voxelize(path("tiny.obj"), {}, context).collect();
  ASSERT_EQ(warnings.size(), 1);
  EXPECT_NE(warnings[0].find("gone.mtl"), std::string::npos);
  EXPECT_FALSE(notes.empty());
  EXPECT_GT(reached, 0);
}

TEST_F(Contexts, AJobThatIsStoppedHalfWayLeavesNoFile) {
  std::stop_source source;
  api::Voxels voxels =
      toadstool({}, 1200).tap([&](const PlacedRegion& /*region*/) { source.request_stop(); });
  const Context context{.stop = source.get_token()};
  EXPECT_EQ(kindThrownBy([&] { api::writeTree(std::move(voxels), path("a.svt"), {}, context); }),
            ErrorKind::kCancelled);
  EXPECT_TRUE(std::filesystem::is_empty(path("")));
}

TEST_F(Contexts, ALazyResultIsStoppedByTheContextThatMadeIt) {
  std::stop_source source;
  api::Voxels voxels = toadstool({.stop = source.get_token()});
  source.request_stop();
  EXPECT_EQ(kindThrownBy([&] { std::move(voxels).collect(); }), ErrorKind::kCancelled);
}

TEST_F(Contexts, ALazyResultIsStoppedByTheContextThatReadsIt) {
  std::stop_source stopper;
  bool hasStoppedItsOwnWork = false;
  const Context making{.progress = [&](double /*fraction*/) {
    stopper.request_stop();
    try {
      throwIfCancelled();
    } catch (const Error&) {
      hasStoppedItsOwnWork = true;
    }
  }};
  api::Voxels ball = api::makeSolid(Sphere{9}, {}, making);
  EXPECT_THROW(api::writeTree(std::move(ball), path("a.svt"), {}, {.stop = stopper.get_token()}),
               Error);
  EXPECT_TRUE(hasStoppedItsOwnWork);
}

TEST_F(Contexts, NameTheFolderOfTheHelpers) {
  output("assimp export $DATA/toadstool.obj a.dae >/dev/null");
  const auto built = std::filesystem::path(VOXPIPE_BIN) / "../libexec/voxpipe";
  const auto voxelizeWith = [&](const std::filesystem::path& helpers) {
    return kindThrownBy([&] { api::voxelize(path("a.dae"), {}, {.helpers = helpers}); });
  };
  EXPECT_EQ(voxelizeWith(path("")), ErrorKind::kHelper);
  EXPECT_EQ(voxelizeWith(built), std::nullopt);
}

TEST_F(Contexts, TheLibraryWorksInAForkedChild) {
  const Context context{.threads = 3};
  // This starts the pool, whose threads the child will not have.
  const std::string expected = digestOf(context);
  const pid_t child = ::fork();
  if (child == 0) ::_exit(digestOf(context) == expected && mostTasksAtOnce(3) == 3 ? 0 : 1);
  int status = -1;
  ASSERT_EQ(::waitpid(child, &status, 0), child);
  EXPECT_EQ(status, 0);
}

TEST_F(Contexts, TheHostKeepsItsSignals) {
  const auto signalState = [] {
    sigset_t blocked;
    ::pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
    std::vector<std::pair<bool, void (*)(int)>> state;
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGCHLD, SIGXFSZ}) {
      struct sigaction action {};
      ::sigaction(signal, nullptr, &action);
      state.emplace_back(sigismember(&blocked, signal) == 1, action.sa_handler);
    }
    return state;
  };
  const auto before = signalState();
  api::Voxels voxels = toadstool({.threads = 3}).tap([&](const PlacedRegion& /*region*/) {
    EXPECT_EQ(signalState(), before);
  });
  api::writeMesh(std::move(voxels), path("a.obj"));
  EXPECT_EQ(signalState(), before);
}

}  // namespace
}  // namespace voxpipe::test
