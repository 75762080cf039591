#include "support/sight.hpp"

#include <cmath>
#include <numbers>

namespace voxpipe::test {

std::optional<bool> seesBack(const std::vector<Facet>& facets, const Vec3& from,
                             const Vec3& direction) {
  constexpr double kNever = 1e300;
  std::array<double, 2> nearest{kNever, kNever};  // Of the fronts and the backs.
  for (const Facet& facet : facets) {
    const Vec3 normal = glm::cross(facet[1] - facet[0], facet[2] - facet[0]);
    const double along = glm::dot(normal, direction);
    const double distance = glm::dot(normal, facet[0] - from) / along;
    double& best = nearest[along > 0 ? 1 : 0];
    if (!(distance > 0 && distance < best)) continue;
    const Vec3 point = from + direction * distance;
    int sides = 0;
    for (int i = 0; i < 3; ++i) {
      sides += glm::dot(glm::cross(facet[(i + 1) % 3] - facet[i], point - facet[i]), normal) >= 0
                   ? 1
                   : 0;
    }
    if (sides == 3) best = distance;
  }
  if (std::min(nearest[0], nearest[1]) == kNever) return std::nullopt;
  return nearest[1] < nearest[0] - 1e-6;
}

bool isInsideBySight(const std::vector<Facet>& facets, const Vec3& point) {
  constexpr int kRays = 48;
  int backs = 0;
  int leaving = 0;
  for (int i = 0; i < kRays / 2; ++i) {
    const double z = (i + 0.5) / (kRays / 2.0);
    const double angle = i * std::numbers::pi * (3 - std::sqrt(5.0));
    const Vec3 direction(Vec2(std::cos(angle), std::sin(angle)) * std::sqrt(1 - z * z), z);
    for (const double way : {1, -1}) {
      const std::optional<bool> isBack = seesBack(facets, point, direction * way);
      backs += isBack == true ? 1 : 0;
      leaving += isBack ? 0 : 1;
    }
  }
  return 2 * backs > kRays || (leaving <= 2 && windingNumber(facets, point) >= 0.5);
}

}  // namespace voxpipe::test
