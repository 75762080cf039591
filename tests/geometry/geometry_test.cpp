#include <cmath>
#include <numbers>
#include <set>

#include "support/cells.hpp"
#include "support/meshes.hpp"
#include "support/scratch.hpp"
#include "voxpipe/geometry/triangulate.hpp"

namespace voxpipe::test {
namespace {

/// Triangles cover a polygon exactly when their areas add up to its own.
void expectCovered(const std::vector<Vec2>& outline, const Vec3& u, const Vec3& v) {
  std::vector<Vec3> corners;
  double area = 0;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Vec2 next = outline[(i + 1) % outline.size()];
    area += (outline[i].x * next.y - outline[i].y * next.x) / 2;
    corners.push_back(Vec3(5, -7, 3) + outline[i].x * u + outline[i].y * v);
  }
  Mesh mesh;
  mesh.positions = corners;
  mesh.triangles = triangulate(corners);
  EXPECT_EQ(mesh.triangles.size(), corners.size() - 2);
  EXPECT_NEAR(areaOf(facetsOf(mesh)) / (std::abs(area) * glm::length(glm::cross(u, v))), 1, 1e-7)
      << outline.size();
}

Vec2 polar(double radius, double turns) {
  return radius *
         Vec2(std::cos(2 * std::numbers::pi * turns), std::sin(2 * std::numbers::pi * turns));
}

TEST(Triangulate, CoversStarsAnywhereInSpace) {
  Random random(1);
  for (const int count : {4, 5, 9, 40, 300, 700, 20000}) {
    std::vector<Vec2> outline(static_cast<std::size_t>(count));
    for (int i = 0; i < count; ++i) outline[i] = polar(random.real(1, 10), 1.0 * i / count);
    expectCovered(outline, random.point(-1, 1), random.point(-1, 1));
  }
}

TEST(Triangulate, CoversCombsSpiralsAndBridgedHoles) {
  std::vector<Vec2> comb{{400, -1}};
  for (int x = 400; x > 0; x -= 2) {
    comb.insert(comb.end(), {{x, 9}, {x - 1, 9}, {x - 1, 0}, {x - 2, 0}});
  }
  comb.emplace_back(0, -1);
  std::vector<Vec2> spiral(2000);
  for (int i = 0; i < 1000; ++i) {
    spiral[i] = polar(2 + i / 25.0, i / 50.0);
    spiral[1999 - i] = polar(1 + i / 25.0, i / 50.0);
  }
  const std::vector<Vec2> frame{{0, 0}, {9, 0}, {9, 9}, {0, 9}, {0, 0},
                                {3, 3}, {3, 6}, {6, 6}, {6, 3}, {3, 3}};
  const std::vector<Vec2> repeats{{0, 0}, {2, 0}, {2, 0}, {4, 0}, {4, 4},
                                  {2, 1}, {2, 1}, {0, 4}, {0, 2}};
  for (const auto& outline : {comb, spiral, frame, repeats}) {
    expectCovered(outline, {1, 0, 0}, {0, 1, 0});
    expectCovered(outline, {0.3, 0.5, -0.1}, {-0.7, 0.2, 0.9});
  }
}

TEST(Triangulate, CoversOutlinesThatTouchThemselves) {
  Random random(2);
  for (int round = 0; round < 600; ++round) {
    // The first outline of some random squares. Where two meet at a corner, it always turns one
    // way.
    std::set<Coord> squares{{}};
    Box{{}, {5, 5, 0}}.forEach([&](Coord square) {
      if (random.between(0, 4) < 3) squares.insert(square);
    });
    const auto leftOf = [](Coord step) { return Coord{-step.y, step.x, 0}; };
    const auto isEdge = [&](Coord from, Coord step) {
      const auto hasSquareToward = [&](Coord side) {
        return squares.contains(from + ((step + side) >> 1));
      };
      return hasSquareToward(leftOf(step)) && !hasSquareToward(-leftOf(step));
    };
    std::vector<Vec2> outline;
    for (Coord at, step{1, 0, 0}; outline.empty() || at != Coord{};) {
      outline.emplace_back(at.x, at.y);
      at = at + step;
      const Coord first = leftOf(step) * (round % 2 == 0 ? 1 : -1);
      step = isEdge(at, first) ? first : isEdge(at, step) ? step : -first;
    }
    expectCovered(outline, {1, 0, 0}, {0, 1, 0});
  }
}

}  // namespace
}  // namespace voxpipe::test
