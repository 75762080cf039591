#include "voxpipe/render/subject.hpp"

namespace voxpipe {
namespace {

class BlockSubject final : public Subject {
 public:
  BlockSubject(const Tree& tree, const Box& bounds, const Box& visible)
      : bounds_(bounds), visible_(visible), caster_(tree, visible) {}

  std::optional<Spot> see(const Ray& ray) const override {
    const std::optional<Hit> hit = caster_.cast(ray);
    if (!hit) return std::nullopt;
    const Value value = hit->leaf.value(slotIndex(hit->cell));
    const Vec3 face = toVec3(stepOf(hit->direction));
    const Coord before = hit->cell + stepOf(hit->direction);
    const bool isOnCut = !visible_.contains(before) && bounds_.contains(before);
    Vec3 normal = value.hasNormal() && !isOnCut ? value.normal() : face;
    // A sheet is lit from both sides, but the rim of a round model must not flip.
    if (glm::dot(normal, ray.direction) > 0.3) normal = -normal;
    // Off a stored normal, a ray starts clear of the steps that stand for the smooth surface.
    const Vec3 above = ray.origin + ray.direction * hit->distance + face * 1e-3 +
                       normal * (normal == face ? 0 : 1.5);
    return Spot{hit->distance, normal, value.color(), above};
  }

  std::optional<double> distanceToBlocker(const Ray& ray) const override {
    const std::optional<Hit> hit = caster_.cast(ray);
    return hit ? std::optional(hit->distance) : std::nullopt;
  }

 private:
  Box bounds_;
  Box visible_;
  RayCaster caster_;
};

}  // namespace

std::unique_ptr<Subject> makeBlockSubject(const Tree& tree, const Box& bounds, const Box& visible) {
  return std::make_unique<BlockSubject>(tree, bounds, visible);
}

}  // namespace voxpipe
