#include "voxpipe/voxelize/inside/winding_sweep.hpp"

#include <algorithm>
#include <numeric>

namespace voxpipe {

std::vector<Crossing>& WindingSweep::reset() {
  crossings_.clear();
  return crossings_;
}

void WindingSweep::start() {
  brickStart_ = next_ = 0;
  windings_.fill(0);
  inside_.clear();
  if (crossings_.empty()) return;

  // A radix sort by x; one pass is enough for most models.
  constexpr int kDigitBits = 12;
  constexpr std::uint32_t kDigitMask = (1 << kDigitBits) - 1;
  std::int32_t low = crossings_[0].x;
  std::int32_t high = low;
  for (const Crossing& crossing : crossings_) {
    low = std::min(low, crossing.x);
    high = std::max(high, crossing.x);
  }
  const auto range = static_cast<std::uint32_t>(high - low);
  spare_.resize(crossings_.size());
  for (int shift = 0; shift < 32 && range >> shift != 0; shift += kDigitBits) {
    const auto digitOf = [&](const Crossing& crossing) {
      return static_cast<std::uint32_t>(crossing.x - low) >> shift & kDigitMask;
    };
    std::array<std::uint32_t, kDigitMask + 1> starts;
    const auto used = std::span(starts).first(std::min(range >> shift, kDigitMask) + 1);
    std::ranges::fill(used, 0);
    for (const Crossing& crossing : crossings_) ++starts[digitOf(crossing)];
    std::exclusive_scan(used.begin(), used.end(), used.begin(), 0U);
    for (const Crossing& crossing : crossings_) spare_[starts[digitOf(crossing)]++] = crossing;
    crossings_.swap(spare_);
  }
}

std::optional<std::int32_t> WindingSweep::nextBrick() const {
  if (next_ == crossings_.size()) return std::nullopt;
  return crossings_[next_].x >> kBrickShift;
}

void WindingSweep::pass(std::int32_t brick) {
  for (std::uint64_t& row : inside_.rows) row = 0 - (row >> 63);
  brickStart_ = next_;
  std::size_t next = next_;
  for (; next < crossings_.size() && crossings_[next].x >> kBrickShift == brick; ++next) {
    const Crossing crossing = crossings_[next];
    const std::int32_t before = windings_[crossing.row];
    const std::int32_t after = before + crossing.step;
    windings_[crossing.row] = after;
    const std::uint64_t changes = (before == 0) != (after == 0) ? ~std::uint64_t{0} : 0;
    inside_.rows[crossing.row] ^= changes << (crossing.x & 63);
  }
  next_ = next;
}

void WindingSweep::listWindings(std::vector<Windings>& slices) const {
  slices.resize(kBrickSide);
  slices.back() = windings_;
  std::size_t end = next_;
  for (int x = kBrickSide - 1; x > 0; --x) {
    slices[x - 1] = slices[x];
    for (; end > brickStart_ && (crossings_[end - 1].x & 63) == x; --end) {
      slices[x - 1][crossings_[end - 1].row] -= crossings_[end - 1].step;
    }
  }
}

}  // namespace voxpipe
