// Each visible face gathers the moments of the faces around it, by diffusion along the surface, so
// that the two sides of a sheet stay apart. A sphere is fitted to them (Guennebaud and Gross 2007),
// which unlike a plane does not shrink what is curved.

#include "voxpipe/surface/estimate.hpp"

#include "voxpipe/surface/lattice.hpp"
#include "voxpipe/tree/window.hpp"

namespace voxpipe {
namespace {

constexpr int kRounds = 6;
constexpr double kLeastDepth = 1.0 / 16;

/// Means over faces, of their middle q and their normal n.
struct Moments {
  Vec3 place{0};
  Vec3 normal{0};
  double placeNormal = 0;
  double placePlace = 0;

  void add(const Moments& other, double weight) {
    place += other.place * weight;
    normal += other.normal * weight;
    placeNormal += other.placeNormal * weight;
    placePlace += other.placePlace * weight;
  }
};

class Estimator {
 public:
  PointsRef run(const Neighbourhood<Brick>& bricks) {
    lattice_.box = grown(kBrickSamples, kRounds + 1);
    lattice_.inside.load(bricks);
    lattice_.points.clear();
    lattice_.index();
    EdgePoints faces;
    lattice_.forEachBareChange([&](Coord sample, int axis) {
      faces.push_back(cutPoint(sample, axis, lattice_.inside.test(sample)));
    });
    lattice_.add(std::move(faces));
    link();
    for (int round = 0; round < kRounds; ++round) diffuse();

    EdgePoints fitted;
    for (std::size_t i = 0; i < lattice_.points.size(); ++i) {
      const EdgePoint face = lattice_.points[i];
      if (kBrickSamples.contains(face.sample())) fitted.push_back(fit(face, moments_[i]));
    }
    return share(std::move(fitted));
  }

 private:
  /// The face between two cells that are one step apart, or `fallback` if it is beyond the lattice.
  std::uint32_t faceBetween(Coord a, Coord b, std::uint32_t fallback) const {
    const int axis = a.x != b.x ? 0 : a.y != b.y ? 1 : 2;
    const Coord sample = lowest(a, b);
    return lattice_.crossed(axis).test(sample) ? lattice_.firstAt(sample, axis) : fallback;
  }

  /// Voxels that share only an edge count as joined.
  void link() {
    const Samples& inside = lattice_.inside;
    moments_.clear();
    links_.clear();
    for (const EdgePoint face : lattice_.points) {
      const auto own = static_cast<std::uint32_t>(links_.size());
      const Coord step = Coord::along(face.axis());
      const bool facesForward = inside.test(face.sample());
      const Coord voxel = facesForward ? face.sample() : face.sample() + step;
      const Coord air = facesForward ? face.sample() + step : face.sample();
      std::array<std::uint32_t, 4>& links = links_.emplace_back();
      for (int i = 0; i < 4; ++i) {
        const Coord aside = stepOf((2 * face.axis() + 2 + i) % kDirectionCount);
        links[i] = inside.test(air + aside)     ? faceBetween(air + aside, air, own)
                   : inside.test(voxel + aside) ? faceBetween(voxel + aside, air + aside, own)
                                                : faceBetween(voxel, voxel + aside, own);
      }
      const Vec3 place = toVec3(voxel + air) * 0.5;
      const Vec3 normal = toVec3(air - voxel);
      moments_.push_back({place, normal, glm::dot(place, normal), glm::dot(place, place)});
    }
  }

  void diffuse() {
    // The weights have few bits, so that the sums are exact wherever the brick lies.
    spare_.resize(moments_.size());
    for (std::size_t i = 0; i < moments_.size(); ++i) {
      Moments mean;
      mean.add(moments_[i], 2.0 / 16);
      for (const std::uint32_t link : links_[i]) mean.add(moments_[link], 7.0 / 32);
      spare_[i] = mean;
    }
    moments_.swap(spare_);
  }

  EdgePoint fit(EdgePoint face, const Moments& mean) const {
    const double variance = mean.placePlace - glm::dot(mean.place, mean.place);
    const double bend = (mean.placeNormal - glm::dot(mean.place, mean.normal)) / (2 * variance);
    const double sign = lattice_.inside.test(face.sample()) ? 1 : -1;
    const Vec3 start = toVec3(face.sample()) - mean.place;
    const Vec3 step = toVec3(Coord::along(face.axis()));
    double low = kLeastDepth;
    double high = 1 - kLeastDepth;
    for (int i = 0; i < 11; ++i) {
      const double middle = (low + high) / 2;
      const Vec3 at = start + step * middle;
      const double value = glm::dot(mean.normal, at) + bend * (glm::dot(at, at) - variance);
      (sign * value < 0 ? low : high) = middle;
    }
    const double along = (low + high) / 2;
    return {face.sample(), face.axis(), static_cast<int>(std::lround(along * kEdgeSteps)),
            packNormal(mean.normal + 2 * bend * (start + step * along))};
  }

  Lattice lattice_;
  std::vector<std::array<std::uint32_t, 4>> links_;
  std::vector<Moments> moments_;
  std::vector<Moments> spare_;
};

BrickRef withoutValues(const Slot<Brick>& brick) {
  BrickBuilder builder;
  builder.tiles().fill(brick.tileMask(), {});
  (brick.mask() & ~brick.tileMask()).forEach([&](int index) {
    builder.add(index, Leaf::uniform(brick[index].mask(), {}));
  });
  return builder.build();
}

RegionRef estimateRegion(const Tree& window, Coord key) {
  const Neighbourhood<Region> regions = regionsAround(window, key);
  const Slot<Region>& own = regions.centre();
  return withSurface(own.share(),
                     makeSurface(own.tileMask(), bricksWithMixedGroups(regions), [&](int slot) {
                       return BrickSurface{withoutValues(own[slot]),
                                           threadScratch<Estimator>().run(regions.around(slot))};
                     }));
}

}  // namespace

Stream withEstimatedSurface(Stream input) {
  TreeInfo info = input->info();
  if (info.channels.has(Channel::kSurface)) return input;
  info.channels.add(Channel::kSurface);
  return mapWindow(std::move(input), std::move(info), kAdjacentBricks, estimateRegion);
}

Stream withSurfaceIfIn(ChannelSet channels, Stream input) {
  if (!channels.has(Channel::kSurface)) return input;
  return withEstimatedSurface(withoutSurface(std::move(input)));
}

}  // namespace voxpipe
