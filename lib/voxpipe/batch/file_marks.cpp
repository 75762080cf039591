#include "voxpipe/batch/file_marks.hpp"

#include <chrono>

#include <sys/stat.h>
#include <xxhash.h>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe::batch {
namespace {

constexpr std::uint64_t kPiece = 1 << 18;

std::uint64_t stampOf(const struct stat& status) {
  const std::array<std::int64_t, 6> facts{static_cast<std::int64_t>(status.st_ino),
                                          status.st_size,
                                          status.st_mtim.tv_sec,
                                          status.st_mtim.tv_nsec,
                                          status.st_ctim.tv_sec,
                                          status.st_ctim.tv_nsec};
  return hashOf(bytesOf(facts))[0] | 1;
}

/// File times move in ticks, which on some file systems are two seconds.
bool isSettled(const struct stat& status) {
  using namespace std::chrono;
  const auto changed = seconds(status.st_ctim.tv_sec) + nanoseconds(status.st_ctim.tv_nsec);
  return system_clock::now().time_since_epoch() - changed >
         milliseconds(status.st_ctim.tv_nsec == 0 ? 3000 : 50);
}

FileMark read(const std::string& path, std::uint64_t stamp) {
  const auto source = ByteSource::openRegularFile(path);
  const Hash hash = hashOf(*source, UINT64_MAX);
  return {hash, source->offset(), stamp};
}

}  // namespace

Hash hashOf(std::string_view bytes) {
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return {hash.high64, hash.low64};
}

std::string hexOf(const Hash& hash) { return fmt::format("{:016x}{:016x}", hash[0], hash[1]); }

Hash hashOf(ByteSource& source, std::uint64_t size,
            const std::function<void(std::string_view)>& take) {
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(),
                                                                       XXH3_freeState);
  if (!state) throw std::bad_alloc();
  XXH3_128bits_reset(state.get());
  for (std::string_view piece; size > 0 && !(piece = source.read(std::min(size, kPiece))).empty();
       size -= piece.size()) {
    XXH3_128bits_update(state.get(), piece.data(), piece.size());
    if (take) take(piece);
  }
  const XXH128_hash_t hash = XXH3_128bits_digest(state.get());
  return {hash.high64, hash.low64};
}

std::optional<FileMark> FileMarks::of(const std::string& path, const FileMark& earlier) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0) return std::nullopt;
  if (!S_ISREG(status.st_mode)) return FileMark{};
  const std::uint64_t stamp = stampOf(status);
  if (earlier.stamp == stamp) return earlier;
  FileMark& known = known_[path];
  try {
    if (known.stamp != stamp) known = read(path, isSettled(status) ? stamp : 0);
  } catch (const Error&) {
    return std::nullopt;
  }
  return known;
}

FileMark FileMarks::ofOutput(const std::string& path) {
  struct stat status {};
  return ::stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) ? read(path, stampOf(status))
                                                                       : FileMark{};
}

bool FileMarks::confirm(const std::string& path, FileMark& mark) {
  const std::optional<FileMark> now = of(path, mark);
  if (!now || now->hash != mark.hash) return false;
  hasRestamped_ |= now->stamp != mark.stamp;
  mark = *now;
  return true;
}

}  // namespace voxpipe::batch
