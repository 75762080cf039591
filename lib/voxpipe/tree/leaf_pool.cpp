#include "voxpipe/tree/leaf_pool.hpp"

#include <array>
#include <bit>
#include <mutex>
#include <new>
#include <utility>

#include "voxpipe/platform/threads.hpp"

namespace voxpipe {
namespace {

#ifdef __has_feature
#define VOXPIPE_HAS_FEATURE(name) __has_feature(name)
#else
#define VOXPIPE_HAS_FEATURE(name) 0
#endif
// AddressSanitizer has to see every leaf come and go.
#if defined(__SANITIZE_ADDRESS__) || VOXPIPE_HAS_FEATURE(address_sanitizer)
constexpr bool kIsPooling = false;
#else
constexpr bool kIsPooling = true;
#endif

/// Blocks move between a thread and the depot in batches of about this many bytes.
constexpr std::size_t kBatchBytes = 32 << 10;
constexpr std::size_t kSmallest = 64;

/// Four classes for each doubling, so that a block wastes under a fifth.
constexpr std::size_t classOf(std::size_t size) {
  const std::size_t last = (size < kSmallest ? kSmallest : size) - 1;
  const auto shift = static_cast<std::size_t>(std::bit_width(last)) - 3;
  return 4 * (shift - 3) + (last >> shift) - 7;
}

constexpr std::size_t sizeOf(std::size_t sizeClass) {
  return (4 + sizeClass % 4) << (4 + sizeClass / 4);
}

constexpr std::size_t kClassCount = classOf(kLargestPooled) + 1;
static_assert(sizeOf(classOf(96)) == 96 && sizeOf(classOf(97)) == 112 &&
              sizeOf(kClassCount - 1) == kLargestPooled);

struct Block {
  Block* next;
  Block* nextBatch;
  const char* ahead;  // A block some way down the list, or null; only ever prefetched.
};

/// Trivially destructible, like the caches, so that a tree may outlive main.
struct Depot {
  std::mutex mutex;
  std::array<Block*, kClassCount> batches{};

  void put(std::size_t sizeClass, Block* batch) {
    const std::scoped_lock lock(mutex);
    if (batch != nullptr) batch->nextBatch = std::exchange(batches[sizeClass], batch);
  }

  Block* take(std::size_t sizeClass) {
    const std::scoped_lock lock(mutex);
    Block* const batch = batches[sizeClass];
    if (batch != nullptr) batches[sizeClass] = batch->nextBatch;
    return batch;
  }
};

struct Cache {
  Block* ready;
  Block* freed;
  std::size_t freedBytes;
  std::array<const char*, 8> lastFreed;  // A ring.
  std::size_t freedCount;
};

constinit Depot depot;
constinit thread_local std::array<Cache, kClassCount> caches{};

/// The thread that forks holds the depot meanwhile, so the child gets it whole and unlocked.
[[maybe_unused]] const bool kGuardsForks = [] {
  const auto unlock = [] { depot.mutex.unlock(); };
  platform::onFork([] { depot.mutex.lock(); }, unlock, unlock);
  return true;
}();

/// Hands a thread's blocks to the depot when it ends.
struct ThreadCacheFlusher {
  ~ThreadCacheFlusher() {
    for (std::size_t sizeClass = 0; sizeClass < kClassCount; ++sizeClass) {
      const Cache cache = std::exchange(caches[sizeClass], {});
      depot.put(sizeClass, cache.ready);
      depot.put(sizeClass, cache.freed);
    }
  }
};

void flushCachesAtThreadExit() { thread_local const ThreadCacheFlusher flusher; }

Block* findBatch(std::size_t sizeClass) {
  flushCachesAtThreadExit();
  Cache& cache = caches[sizeClass];
  cache.freedBytes = 0;
  if (cache.freed != nullptr) return std::exchange(cache.freed, nullptr);
  if (Block* const batch = depot.take(sizeClass)) return batch;

  const std::size_t size = sizeOf(sizeClass);
  char* const memory = static_cast<char*>(::operator new(kBatchBytes));
  Block* first = nullptr;
  for (std::size_t i = kBatchBytes / size; i-- > 0;) {
    first = new (memory + i * size) Block{first, nullptr, nullptr};
  }
  return first;
}

}  // namespace

void* allocatePooled(std::size_t size) {
  if (!kIsPooling) return ::operator new(size);
  const std::size_t sizeClass = classOf(size);
  Cache& cache = caches[sizeClass];
  Block* const block = cache.ready != nullptr ? cache.ready : findBatch(sizeClass);
  cache.ready = block->next;
  if (block->ahead != nullptr) {
    __builtin_prefetch(block->ahead, 1);
    __builtin_prefetch(block->ahead + size - 1, 1);
  } else {
    __builtin_prefetch(cache.ready, 1);
  }
  return block;
}

void freePooled(void* memory, std::size_t size) noexcept {
  if (!kIsPooling) return ::operator delete(memory);
  const std::size_t sizeClass = classOf(size);
  Cache& cache = caches[sizeClass];
  if (cache.freed == nullptr) flushCachesAtThreadExit();
  const char*& oldest = cache.lastFreed[cache.freedCount++ % cache.lastFreed.size()];
  cache.freed =
      new (memory) Block{cache.freed, nullptr, std::exchange(oldest, static_cast<char*>(memory))};
  cache.freedBytes += size;
  if (cache.freedBytes < kBatchBytes) return;
  depot.put(sizeClass, std::exchange(cache.freed, nullptr));
  cache.freedBytes = 0;
}

}  // namespace voxpipe
