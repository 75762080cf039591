// What the kernels share. Included once for each Highway target, after <hwy/highway.h>.

#if defined(VOXPIPE_LANES) == defined(HWY_TARGET_TOGGLE)
#ifdef VOXPIPE_LANES
#undef VOXPIPE_LANES
#else
#define VOXPIPE_LANES
#endif

HWY_BEFORE_NAMESPACE();
namespace voxpipe::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<double> kReal;
inline constexpr hn::ScalableTag<std::uint64_t> kBits;
inline constexpr int kLanes = static_cast<int>(hn::MaxLanes(kReal));
using Reals = hn::Vec<decltype(kReal)>;
using Bits = hn::Vec<decltype(kBits)>;

/// One point or direction in each lane.
struct Reals3 {
  Reals x;
  Reals y;
  Reals z;
};

HWY_API Reals all(double value) { return hn::Set(kReal, value); }
HWY_API Reals3 all(const Vec3& v) { return {all(v.x), all(v.y), all(v.z)}; }

HWY_API Reals3 operator-(const Reals3& a, const Reals3& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}

HWY_API Reals3 operator+(const Reals3& a, const Reals3& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}

HWY_API Reals3 operator*(const Reals3& a, Reals n) { return {a.x * n, a.y * n, a.z * n}; }

HWY_API Reals dot(const Reals3& a, const Reals3& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

HWY_API Reals3 cross(const Reals3& a, const Reals3& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

HWY_API Reals clamped(Reals value, double low, double high) {
  return hn::Min(hn::Max(value, all(low)), all(high));
}

/// For whole numbers of small magnitude: adding 1.5 * 2^52 leaves them in the low bits.
HWY_API Bits toBits(Reals whole) {
  const Reals magic = all(0x1.8p52);
  return hn::BitCast(kBits, whole + magic) - hn::BitCast(kBits, magic);
}

/// Undoes toBits.
HWY_API Reals toReals(Bits small) {
  const Reals magic = all(0x1.8p52);
  return hn::BitCast(kReal, small + hn::BitCast(kBits, magic)) - magic;
}

}  // namespace voxpipe::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
