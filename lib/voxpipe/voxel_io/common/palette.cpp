#include "voxpipe/voxel_io/common/palette.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "voxpipe/tree/traverse.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe {
namespace {

constexpr int kRefinements = 6;
/// Past this many, colours that differ only in their two lowest bits are quantized as one.
constexpr std::size_t kMostDistinct = 1 << 15;

/// For 0 to 1. By Halley's method, since cbrt() may differ between C libraries.
double cubeRoot(double value) {
  if (value <= 0) return 0;
  double root = std::sqrt(std::sqrt(value));
  for (int i = 0; i < 3; ++i) {
    root *= (root * root * root + 2 * value) / (2 * root * root * root + value);
  }
  return root;
}

Vec3 lightOf(Color color) { return {toLinear(color.r), toLinear(color.g), toLinear(color.b)}; }

Vec3 toOklab(const Vec3& light) {
  const Vec3 cones(cubeRoot(glm::dot(light, {0.4122214708, 0.5363325363, 0.0514459929})),
                   cubeRoot(glm::dot(light, {0.2119034982, 0.6806995451, 0.1073969566})),
                   cubeRoot(glm::dot(light, {0.0883024619, 0.2817188376, 0.6299787005})));
  return {glm::dot(cones, {0.2104542553, 0.7936177850, -0.0040720468}),
          glm::dot(cones, {1.9779984951, -2.4285922050, 0.4505937099}),
          glm::dot(cones, {0.0259040371, 0.7827717662, -0.8086757660})};
}

Vec3 toOklab(Color color) { return toOklab(lightOf(color)); }

struct Swatch {
  Color color;
  double weight;
  Vec3 lab{0};
};

/// Sorted by colour. Weights grow as the root of the count, so that small details keep a colour.
std::vector<Swatch> listSwatches(const ColorCounts& counts) {
  std::vector<Swatch> swatches;
  swatches.reserve(counts.size());
  for (const auto& [word, count] : counts) {
    swatches.push_back({std::bit_cast<Color>(word), std::sqrt(static_cast<double>(count))});
  }
  std::ranges::sort(swatches, {}, [](const Swatch& swatch) {
    return std::bit_cast<std::uint32_t>(swatch.color);
  });
  return swatches;
}

std::vector<Swatch> mergeClose(const std::vector<Swatch>& swatches) {
  std::map<std::uint32_t, ColorMean> groups;
  for (const Swatch& swatch : swatches) {
    groups[std::bit_cast<std::uint32_t>(swatch.color) & 0xfcfcfc].add(swatch.color, swatch.weight);
  }
  std::vector<Swatch> merged;
  merged.reserve(groups.size());
  for (const auto& entry : groups) merged.push_back({entry.second.mean(), entry.second.weight()});
  return merged;
}

struct Cluster {
  explicit Cluster(std::span<Swatch> some) : members(some) {
    double weight = 0;
    for (const Swatch& swatch : members) {
      centre += swatch.lab * swatch.weight;
      weight += swatch.weight;
    }
    centre /= weight;
    for (const Swatch& swatch : members) {
      spread += (swatch.lab - centre) * (swatch.lab - centre) * swatch.weight;
    }
  }

  double error() const { return members.size() > 1 ? spread.x + spread.y + spread.z : -1; }

  std::span<Swatch> members;
  Vec3 centre{0};
  Vec3 spread{0};
};

/// Keeps cutting the cluster with the most error through its centre, across its widest axis.
std::vector<Color> splitClusters(std::vector<Swatch>& swatches, std::size_t limit) {
  std::vector<Cluster> clusters{Cluster(swatches)};
  while (clusters.size() < std::min(limit, swatches.size())) {
    Cluster& worst = *std::ranges::max_element(clusters, {}, &Cluster::error);
    const Vec3 spread = worst.spread;
    const int axis = spread.x >= std::max(spread.y, spread.z) ? 0 : spread.y >= spread.z ? 1 : 2;
    const std::span<Swatch> members = worst.members;
    const auto upper = std::stable_partition(
        members.begin(), members.end(),
        [&](const Swatch& swatch) { return swatch.lab[axis] < worst.centre[axis]; });
    const auto cut = std::clamp<std::size_t>(upper - members.begin(), 1, members.size() - 1);
    worst = Cluster(members.first(cut));
    clusters.emplace_back(members.subspan(cut));
  }
  std::vector<Color> colors;
  for (const Cluster& cluster : clusters) {
    ColorMean mean;
    for (const Swatch& swatch : cluster.members) mean.add(swatch.color, swatch.weight);
    colors.push_back(mean.mean());
  }
  return colors;
}

}  // namespace

Palette::Palette(std::span<const Color> colors) : colors_(colors.begin(), colors.end()) {
  for (std::size_t i = 0; i < colors.size(); ++i) {
    byLightness_.push_back({labs_.emplace_back(toOklab(colors[i])), i});
  }
  std::ranges::stable_sort(byLightness_, {}, [](const Entry& entry) { return entry.lab.x; });
}

std::size_t Palette::nearest(Color color) const { return nearestTo(toOklab(color)); }

std::size_t Palette::nearestTo(const Vec3& lab) const {
  std::pair<double, std::size_t> best{std::numeric_limits<double>::infinity(), 0};
  // Outward from the colour's lightness, until that alone is too far.
  const auto search = [&](auto entry, const auto& end) {
    for (; entry != end && (entry->lab.x - lab.x) * (entry->lab.x - lab.x) <= best.first; ++entry) {
      best = std::min(best, {glm::dot(entry->lab - lab, entry->lab - lab), entry->index});
    }
  };
  const auto start = std::ranges::lower_bound(byLightness_, lab.x, {},
                                              [](const Entry& entry) { return entry.lab.x; });
  search(start, byLightness_.end());
  search(std::make_reverse_iterator(start), byLightness_.rend());
  return best.second;
}

Palette::Mixture Palette::mixtureFor(Color color) const {
  // How much the grain of a mixture counts beside its error, so that near colours are preferred.
  constexpr double kGrain = 0.02;
  const auto square = [](const Vec3& v) { return glm::dot(v, v); };
  const Vec3 lab = toOklab(color);
  const std::size_t closest = nearestTo(lab);
  Mixture best{closest, closest, 0};
  double least = square(lab - labs_[closest]);
  // A partner lies beyond the colour. Returns the first that it meets.
  const auto tryPartnersOf = [&](std::size_t first) {
    const Vec3 start = lightOf(colors_[first]);
    std::size_t met = first;
    std::size_t last = first;
    for (const double reach : {1, 3, 9, 27}) {
      const std::size_t second = nearestTo(lab + (lab - labs_[first]) * reach);
      const Vec3 way = lightOf(colors_[second]) - start;
      if (std::exchange(last, second) == second || way == Vec3(0)) continue;
      if (met == first) met = second;
      const double share =
          std::round(16 *
                     std::clamp(glm::dot(lightOf(color) - start, way) / square(way), 0.0, 1.0)) /
          16;
      const double error = square(toOklab(start + way * share) - lab) +
                           kGrain * share * (1 - share) * square(labs_[second] - labs_[first]);
      if (error >= least) continue;
      least = error;
      best = {first, second, static_cast<int>(16 * share)};
    }
    return met;
  };
  // The best pair need not hold the nearest: a dark grey is nearer to red than to black or white.
  if (least > 0) tryPartnersOf(tryPartnersOf(closest));
  return best;
}

ColorCounts countColors(const Tree& tree) {
  ColorCounts counts;
  for (const auto& entry : tree.regions()) {
    forEachValue(*entry.second, [&](const Value& value, std::uint64_t voxels) {
      counts[std::bit_cast<std::uint32_t>(opaque(value.color()))] += voxels;
    });
  }
  return counts;
}

std::vector<Color> choosePalette(const ColorCounts& counts, std::size_t limit) {
  std::vector<Swatch> swatches = listSwatches(counts);
  std::vector<Color> colors;
  if (swatches.size() <= limit) {
    for (const Swatch& swatch : swatches) colors.push_back(swatch.color);
    return colors;
  }

  if (swatches.size() > kMostDistinct) swatches = mergeClose(swatches);
  for (Swatch& swatch : swatches) swatch.lab = toOklab(swatch.color);
  colors = splitClusters(swatches, limit);
  for (int round = 0; round < kRefinements; ++round) {
    const Palette palette(colors);
    std::vector<ColorMean> means(colors.size());
    for (const Swatch& swatch : swatches) {
      means[palette.nearest(swatch.color)].add(swatch.color, swatch.weight);
    }
    for (std::size_t i = 0; i < colors.size(); ++i) {
      if (means[i].weight() > 0) colors[i] = means[i].mean();
    }
  }
  return colors;
}

}  // namespace voxpipe
