#include "voxpipe/core/pages.hpp"

#include <cstdint>

#include <malloc.h>
#include <sys/mman.h>

#include "voxpipe/core/own_process.hpp"
#include "voxpipe/core/parallel.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;

std::span<std::byte> hugePagesIn(std::span<std::byte> bytes) {
  const std::size_t lead = (0 - reinterpret_cast<std::uintptr_t>(bytes.data())) % kHugePage;
  return lead < bytes.size() ? bytes.subspan(lead, (bytes.size() - lead) / kHugePage * kHugePage)
                             : std::span<std::byte>();
}

}  // namespace

void fetchPages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t size) {
#ifdef MADV_POPULATE_WRITE
  const std::span<std::byte> pages = hugePagesIn({static_cast<std::byte*>(start), size});
  parallelForRanges(pages.size(), kHugePage, [&](std::size_t begin, std::size_t /*end*/) {
    ::madvise(&pages[begin], kHugePage, MADV_POPULATE_WRITE);
  });
#endif
}

void releasePages(std::span<std::byte> bytes) {
  const std::span<std::byte> pages = hugePagesIn(bytes);
  if (!pages.empty()) ::madvise(pages.data(), pages.size(), MADV_DONTNEED);
}

void releaseGaps() {
#ifdef __GLIBC__
  if (ownsProcess()) ::malloc_trim(SIZE_MAX / 4);
#endif
}

}  // namespace voxpipe
