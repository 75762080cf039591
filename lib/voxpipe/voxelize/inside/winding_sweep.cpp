#include "voxpipe/voxelize/inside/winding_sweep.hpp"

#include <algorithm>
#include <numeric>

namespace voxpipe {

std::vector<Crossing>& WindingSweep::reset() {
  crossings_.clear();
  return crossings_;
}

std::span<const Crossing> WindingSweep::sortByX(std::span<Crossing> crossings) {
  // A radix sort; one pass is enough for most models.
  constexpr int kDigitBits = 12;
  constexpr std::uint32_t kDigitMask = (1 << kDigitBits) - 1;
  if (crossings.empty()) return {};
  std::int32_t low = crossings[0].x;
  std::int32_t high = low;
  for (const Crossing& crossing : crossings) {
    low = std::min(low, crossing.x);
    high = std::max(high, crossing.x);
  }
  const auto range = static_cast<std::uint32_t>(high - low);
  if (spare_.size() < crossings.size()) spare_.resize(crossings.size());
  std::span<Crossing> other = std::span(spare_).first(crossings.size());
  for (int shift = 0; shift < 32 && range >> shift != 0; shift += kDigitBits) {
    const auto digitOf = [&](const Crossing& crossing) {
      return static_cast<std::uint32_t>(crossing.x - low) >> shift & kDigitMask;
    };
    std::array<std::uint32_t, kDigitMask + 1> starts;
    const auto used = std::span(starts).first(std::min(range >> shift, kDigitMask) + 1);
    std::ranges::fill(used, 0);
    for (const Crossing& crossing : crossings) ++starts[digitOf(crossing)];
    std::exclusive_scan(used.begin(), used.end(), used.begin(), 0U);
    for (const Crossing& crossing : crossings) other[starts[digitOf(crossing)]++] = crossing;
    std::swap(crossings, other);
  }
  return crossings;
}

void WindingSweep::applyRole(std::size_t first, Role role) {
  if (role == Role::kExact) return;
  if (role == Role::kReversed) {
    for (Crossing& crossing : std::span(crossings_).subspan(first)) {
      crossing.step = static_cast<std::int16_t>(-crossing.step);
    }
    return;
  }
  const int side = role == Role::kSolid ? 1 : -1;
  const int weight = role == Role::kHollow ? -1 : 1;
  std::size_t end = first;
  for (Crossing crossing : sortByX(std::span(crossings_).subspan(first))) {
    const std::int32_t before = ofBody_[crossing.row];
    const std::int32_t after = before + side * crossing.step;
    ofBody_[crossing.row] = after;
    crossing.step =
        static_cast<std::int16_t>(weight * ((after > 0 ? 1 : 0) - (before > 0 ? 1 : 0)));
    crossings_[end] = crossing;
    end += crossing.step != 0 ? 1 : 0;
  }
  crossings_.resize(end);
}

void WindingSweep::start(bool fillsNegative) {
  fillsNegative_ = fillsNegative;
  brickStart_ = next_ = 0;
  windings_.fill(0);
  inside_.clear();
  sorted_ = sortByX(crossings_);
}

std::optional<std::int32_t> WindingSweep::nextBrick() const {
  if (next_ == sorted_.size()) return std::nullopt;
  return sorted_[next_].x >> kBrickShift;
}

void WindingSweep::pass(std::int32_t brick) {
  for (std::uint64_t& row : inside_.rows) row = 0 - (row >> 63);
  // As unsigned numbers less one, the windings that are inside are those below this.
  const std::uint32_t limit = fillsNegative_ ? UINT32_MAX : INT32_MAX;
  const auto isInside = [limit](std::int32_t winding) {
    return static_cast<std::uint32_t>(winding) - 1 < limit;
  };
  brickStart_ = next_;
  std::size_t next = next_;
  for (; next < sorted_.size() && sorted_[next].x >> kBrickShift == brick; ++next) {
    const Crossing crossing = sorted_[next];
    const std::int32_t before = windings_[crossing.row];
    const std::int32_t after = before + crossing.step;
    windings_[crossing.row] = after;
    const std::uint64_t changes = isInside(before) != isInside(after) ? ~std::uint64_t{0} : 0;
    inside_.rows[crossing.row] ^= changes << (crossing.x & 63);
  }
  next_ = next;
}

void WindingSweep::findOverlaps(BrickRows& rows) const {
  const auto bitsIfDeep = [](std::int32_t winding) {
    return winding < -1 || winding > 1 ? ~std::uint64_t{0} : 0;
  };
  Windings windings = windings_;
  std::ranges::transform(windings, rows.rows.begin(), bitsIfDeep);
  for (std::size_t i = next_; i-- > brickStart_;) {
    const Crossing crossing = sorted_[i];
    std::int32_t& winding = windings[crossing.row];
    const std::uint64_t changes = bitsIfDeep(winding) ^ bitsIfDeep(winding - crossing.step);
    rows.rows[crossing.row] ^= changes & ~(~std::uint64_t{0} << (crossing.x & 63));
    winding -= crossing.step;
  }
}

void WindingSweep::listWindings(std::vector<Windings>& slices) const {
  slices.resize(kBrickSide);
  slices.back() = windings_;
  std::size_t end = next_;
  for (int x = kBrickSide - 1; x > 0; --x) {
    slices[x - 1] = slices[x];
    for (; end > brickStart_ && (sorted_[end - 1].x & 63) == x; --end) {
      slices[x - 1][sorted_[end - 1].row] -= sorted_[end - 1].step;
    }
  }
}

}  // namespace voxpipe
