#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

namespace voxpipe::obj {

/// The three lists that faces refer to, in the order of a face's corner.
enum List { kPositions, kUvs, kNormals, kListCount };
/// As written; 0 for one that is left out.
using Corner = std::array<int, kListCount>;

/// tinyobjloader adds up digits in floating point, so that 0.3 and 3e-1 come out a few bits apart.
/// This restores a number of up to nine decimals, which keeps a fitted grid independent of
/// spelling.
inline double correctlyRounded(double parsed) {
  constexpr double kScale = 1e9;
  constexpr double kToWhole = 0x1.8p52;
  const double rounded = (parsed * kScale + kToWhole - kToWhole) / kScale;
  return std::abs(rounded - parsed) <= std::abs(parsed) * 0x1p-50 ? rounded : parsed;
}

/// Reads the plain v, vt, vn and f lines that nearly all of most files are made of, to the same
/// values as tinyobjloader, which reads the others.
class LineScanner {
 public:
  /// Returns the start of the next line, or null if this one is not plain. There must be a line
  /// feed somewhere from `at` on.
  const char* scan(const char* at) {
    list = kListCount;
    if (one(at, 'v')) {
      list = one(at, 't') ? kUvs : one(at, 'n') ? kNormals : kPositions;
      if (!readNumbers(at)) return nullptr;
    } else if (!one(at, 'f') || !readCorners(at)) {
      return nullptr;
    }
    one(at, '\r');
    return one(at, '\n') ? at : nullptr;
  }

  List list = kListCount;  // kListCount for a face.
  /// Six for a position with a colour.
  std::size_t count = 0;
  std::array<double, 6> numbers{};
  std::vector<Corner> corners;

 private:
  static bool isDigit(char c) { return static_cast<unsigned char>(c - '0') < 10; }

  /// Each of these moves `at` past what it names, and says whether that was there.
  static bool one(const char*& at, char c) {
    const bool isThere = *at == c;
    at += isThere ? 1 : 0;
    return isThere;
  }

  static bool gapAndMore(const char*& at) {
    if (*at != ' ') return false;
    while (*++at == ' ') {
    }
    return *at != '\r' && *at != '\n';
  }

  /// Appends them to `value`, and returns how many there were.
  static std::ptrdiff_t digits(const char*& at, std::uint64_t& value) {
    const char* const start = at;
    for (; isDigit(*at); ++at) value = 10 * value + static_cast<unsigned>(*at - '0');
    return at - start;
  }

  static bool index(const char*& at, int& result) {
    const bool isNegative = one(at, '-');
    std::uint64_t value = 0;
    const std::ptrdiff_t length = digits(at, value);
    result = static_cast<int>(isNegative ? 0 - value : value);
    return length >= 1 && length <= 9;
  }

  /// The limits on its digits keep it finite, as a float too.
  bool number(const char*& at, double& result) {
    static constexpr std::array kScales{1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
    const double sign = one(at, '-') ? -1 : 1;
    std::uint64_t all = 0;
    const std::ptrdiff_t wholeDigits = digits(at, all);
    const auto whole = static_cast<double>(static_cast<std::int64_t>(all));
    const bool hasPoint = one(at, '.');
    const char* const fraction = at;
    const std::ptrdiff_t decimals = digits(at, all);
    if (wholeDigits < 1 || wholeDigits > 15 || (hasPoint && decimals < 1) || decimals > 30) {
      return false;
    }
    if (wholeDigits <= 6 && decimals <= 9 && (*at | 0x20) != 'e') {
      result = sign * (static_cast<double>(static_cast<std::int64_t>(all)) / kScales[decimals]);
      return true;
    }
    areShort_ = false;
    return longNumber(at, sign * sumOf(whole, fraction, decimals), result);
  }

  /// Digit by digit, which rounds as tinyobjloader does.
  static double sumOf(double whole, const char* fraction, std::ptrdiff_t decimals) {
    static const std::array<double, 30> worths = [] {
      std::array<double, 30> powers{};
      for (int i = 0; i < 30; ++i) powers[i] = std::pow(10.0, -1 - i);
      return powers;
    }();
    for (std::ptrdiff_t i = 0; i < decimals; ++i) whole += (fraction[i] - '0') * worths[i];
    return whole;
  }

  bool longNumber(const char*& at, double value, double& result) const {
    if (one(at, 'e') || one(at, 'E')) {
      const bool isNegative = one(at, '-');
      if (!isNegative) one(at, '+');
      std::uint64_t size = 0;
      const std::ptrdiff_t length = digits(at, size);
      if (length < 1 || length > 2 || (!isNegative && size > 9)) return false;
      const int exponent = isNegative ? -static_cast<int>(size) : static_cast<int>(size);
      value = std::ldexp(value * std::pow(5.0, exponent), exponent);
    }
    result = list == kPositions ? correctlyRounded(value) : value;
    return true;
  }

  bool readNumbers(const char*& at) {
    areShort_ = true;
    for (count = 0; gapAndMore(at); ++count) {
      if (count == numbers.size() || !number(at, numbers[count])) return false;
    }
    return count == 3 || (count == 2 && list == kUvs) ||
           (count == 6 && list == kPositions && areShort_);
  }

  bool readCorners(const char*& at) {
    for (count = 0; gapAndMore(at); ++count) {
      if (count == corners.size()) corners.emplace_back();
      Corner& corner = corners[count] = {};
      if (!index(at, corner[kPositions])) return false;
      if (!one(at, '/')) continue;
      if (*at != '/' && !index(at, corner[kUvs])) return false;
      if (one(at, '/') && !index(at, corner[kNormals])) return false;
    }
    return count >= 3;
  }

  bool areShort_ = true;
};

}  // namespace voxpipe::obj
