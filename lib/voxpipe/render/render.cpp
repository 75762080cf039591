// Each pixel has four samples, and two of them send a ray for ambient occlusion. The directions
// repeat every 4 x 4 pixels, so a blur of that size gathers all 32 of them and leaves no noise.

#include "voxpipe/render/render.hpp"

#include <cmath>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/render/depth_bounds.hpp"
#include "voxpipe/render/subject.hpp"
#include "voxpipe/surface/estimate.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe {
namespace {

/// On a rotated grid, which smooths edges that are nearly level or upright best.
constexpr std::array<Vec2, 4> kSamples{Vec2(0.375, 0.125), Vec2(0.875, 0.375), Vec2(0.125, 0.625),
                                       Vec2(0.625, 0.875)};
constexpr int kDirectionsInPattern = 32;
/// As a share of the model's size.
constexpr double kOcclusionReach = 0.1;
constexpr int kBlurReach = 2;
constexpr int kRowsInBand = 256;
constexpr int kRowsHeld = kRowsInBand + 2 * kBlurReach;

/// Points spread evenly over the unit ball's surface, from basic operations only.
std::array<Vec3, kDirectionsInPattern> spreadDirections() {
  const Vec2 goldenTurn(-0.7373688780783197, 0.6754902942615238);
  std::array<Vec3, kDirectionsInPattern> directions;
  Vec2 around(1, 0);
  for (int i = 0; i < kDirectionsInPattern; ++i) {
    const double height = 1 - (2 * i + 1.0) / kDirectionsInPattern;
    directions[i] = Vec3(around * std::sqrt(1 - height * height), height);
    around = {around.x * goldenTurn.x - around.y * goldenTurn.y,
              around.x * goldenTurn.y + around.y * goldenTurn.x};
  }
  return directions;
}

/// From 0 to 15, by two orthogonal Latin squares: any row or column that is left at the edge of a
/// surface still has directions from all around.
int placeInPattern(int x, int y) {
  constexpr std::array kDoubled{0, 2, 3, 1};
  return 4 * (x % 4 ^ kDoubled[y % 4]) + (x % 4 ^ y % 4);
}

/// Sums over the samples that hit.
struct Pixel {
  glm::vec3 light{0};
  float hits = 0;
  float rays = 0;
  float openRays = 0;
  float depth = 0;  // In pixels.
};

class Renderer {
 public:
  Renderer(const Tree& tree, const RenderOptions& options)
      : options_(options),
        camera_(tree, options),
        subject_(makeSubject(tree)),
        depthBounds_(tree, camera_, options.width, options.height),
        toLight_(unitOrZero(camera_.toEye * 0.6 + camera_.up * 0.7 - camera_.right * 0.4)),
        pixels_(static_cast<std::size_t>(options.width) * std::min(options.height, kRowsHeld)) {}

  Image run() {
    Image image(options_.width, options_.height);
    for (int traced = 0, developed = 0; traced < options_.height;) {
      options_.progress(static_cast<double>(traced) / options_.height);
      const int end = std::min(traced + kRowsInBand, options_.height);
      forEachPixel(traced, end, [&](int x, int y) { pixels_[indexOf(x, y)] = trace(x, y); });
      traced = end;
      const int ready = end == options_.height ? end : end - kBlurReach;
      forEachPixel(developed, ready, [&](int x, int y) { image.at(x, y) = develop(x, y); });
      developed = ready;
    }
    return image;
  }

 private:
  std::size_t indexOf(int x, int y) const {
    return static_cast<std::size_t>(y % kRowsHeld) * options_.width + x;
  }

  template <class Visit>
  void forEachPixel(int firstRow, int endRow, Visit&& visit) const {
    parallelFor(static_cast<std::size_t>(endRow - firstRow), [&](std::size_t row) {
      for (int x = 0; x < options_.width; ++x) visit(x, firstRow + static_cast<int>(row));
    });
  }

  Box cutOpen(Box box) const {
    if (!options_.cut || box.empty()) return box;
    const int axis = options_.cut->axis;
    const std::int32_t layer = options_.cut->layer.value_or((box.min[axis] + box.max[axis]) >> 1);
    if (camera_.toEye[axis] >= 0) {
      box.max[axis] = std::min(box.max[axis], layer);
    } else {
      box.min[axis] = std::max(box.min[axis], layer);
    }
    return box;
  }

  std::unique_ptr<Subject> makeSubject(const Tree& tree) const {
    const Box bounds = boundsOf(tree);
    return (options_.isSmooth ? makeSmoothSubject : makeBlockSubject)(tree, bounds,
                                                                      cutOpen(bounds));
  }

  Pixel trace(int x, int y) const {
    Pixel pixel;
    for (int sample = 0; sample < 4 && std::isfinite(depthBounds_.at(x, y)); ++sample) {
      Ray ray = camera_.rayAt(x + kSamples[sample].x, y + kSamples[sample].y);
      ray.start = depthBounds_.at(x, y);
      const std::optional<Spot> spot = subject_->see(ray);
      if (!spot) continue;
      const auto& [distance, normal, color, above] = *spot;
      const double brightness = 0.3 + 0.08 * glm::dot(normal, camera_.zenith) +
                                0.66 * std::max(glm::dot(normal, toLight_), 0.0);
      pixel.light += Vec3(toLinear(color.r), toLinear(color.g), toLinear(color.b)) * brightness;
      pixel.hits += 1;
      pixel.depth += static_cast<float>(distance / camera_.cellsPerPixel);

      if (pixel.rays == 2) continue;
      const Vec3 away = unitOrZero(
          normal * 1.05 + directions_[2 * placeInPattern(x, y) + static_cast<int>(pixel.rays)]);
      const double reach = std::max(kOcclusionReach * camera_.span, 1.5);
      const std::optional<double> blocker = subject_->distanceToBlocker({above, away, reach});
      pixel.rays += 1;
      const double free = blocker ? *blocker / reach : 1;
      pixel.openRays += static_cast<float>(free * free);
    }
    return pixel;
  }

  /// The share of open rays around the pixel, on the same surface.
  double openness(int x, int y) const {
    constexpr float kSameSurface = 8;
    const Pixel& centre = pixels_[indexOf(x, y)];
    float open = 0;
    float all = 0;
    for (int row = std::max(y - kBlurReach, 0);
         row <= std::min(y + kBlurReach, options_.height - 1); ++row) {
      for (int column = std::max(x - kBlurReach, 0);
           column <= std::min(x + kBlurReach, options_.width - 1); ++column) {
        const Pixel& other = pixels_[indexOf(column, row)];
        if (std::abs(other.depth * centre.hits - centre.depth * other.hits) >
            kSameSurface * centre.hits * other.hits) {
          continue;
        }
        // Opposite edges have the same directions, and share one weight.
        const float weight = (std::abs(row - y) == kBlurReach ? 0.5F : 1) *
                             (std::abs(column - x) == kBlurReach ? 0.5F : 1);
        open += weight * other.openRays;
        all += weight * other.rays;
      }
    }
    return open / all;
  }

  Color develop(int x, int y) const {
    const Pixel& pixel = pixels_[indexOf(x, y)];
    const Color behind = options_.background;
    if (pixel.hits == 0) return behind;
    const double behindWeight = (4 - pixel.hits) * behind.a / 255.0;
    const Vec3 light =
        (Vec3(pixel.light) * (0.25 + 0.75 * openness(x, y)) +
         Vec3(toLinear(behind.r), toLinear(behind.g), toLinear(behind.b)) * behindWeight) /
        (pixel.hits + behindWeight);
    return {toSrgb(light.x), toSrgb(light.y), toSrgb(light.z),
            toByte((pixel.hits + behindWeight) / 4)};
  }

  const RenderOptions& options_;
  Camera camera_;
  std::unique_ptr<Subject> subject_;
  DepthBounds depthBounds_;
  Vec3 toLight_;
  std::array<Vec3, kDirectionsInPattern> directions_ = spreadDirections();
  std::vector<Pixel> pixels_;  // A ring of rows.
};

}  // namespace

Image render(const Tree& tree, const RenderOptions& options) {
  if (std::min(options.width, options.height) < 1 ||
      std::max(options.width, options.height) > kMaxPictureSide) {
    throw Error(
        ErrorKind::kInvalidOption,
        fmt::format("a picture's sides must be from 1 to the limit of {}", kMaxPictureSide));
  }
  if (!std::isfinite(options.azimuth) || !std::isfinite(options.elevation)) {
    throw Error(ErrorKind::kInvalidOption, "the angles of a view must be finite");
  }
  if (options.cut && (options.cut->axis < 0 || options.cut->axis > 2)) {
    throw Error(ErrorKind::kInvalidOption, "the axis of a cut must be 0, 1 or 2");
  }
  if (!options.isSmooth) return Renderer(tree, options).run();
  return Renderer(collect(withEstimatedSurface(streamOf(tree))), options).run();
}

}  // namespace voxpipe
