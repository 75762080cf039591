// Included once for each Highway target, after lanes.inl.

#if defined(VOXPIPE_CELL_LANES) == defined(HWY_TARGET_TOGGLE)
#ifdef VOXPIPE_CELL_LANES
#undef VOXPIPE_CELL_LANES
#else
#define VOXPIPE_CELL_LANES
#endif

HWY_BEFORE_NAMESPACE();
namespace voxpipe::HWY_NAMESPACE {

/// The coordinates of the cells from `first` on; zero past the end.
HWY_API Reals3 loadCells(std::span<const BrickCell> cells, std::size_t first) {
  std::array<BrickCell, kLanes> last{};
  const bool isWhole = first + kLanes <= cells.size();
  if (!isWhole) std::ranges::copy(cells.subspan(first), last.begin());
  const Bits packed = hn::PromoteTo(kBits, hn::LoadU(hn::Rebind<BrickCell, decltype(kBits)>(),
                                                     isWhole ? &cells[first] : last.data()));
  const Bits sixBits = hn::Set(kBits, 63);
  return {toReals(hn::And(packed, sixBits)), toReals(hn::ShiftRight<12>(packed)),
          toReals(hn::And(hn::ShiftRight<6>(packed), sixBits))};
}

}  // namespace voxpipe::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
