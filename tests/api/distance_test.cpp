#include "support/scratch.hpp"
#include "support/solids.hpp"
#include "voxpipe/core/binary.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe::test {
namespace {

class Distances : public Scratch {
 protected:
  /// In cells, sorted: how far voxdistance is from `expected`, at every cell.
  std::vector<double> errorsOf(const Tree& tree, const std::string& options,
                               const Distance& expected) const {
    constexpr int kPad = 5;
    saveTree(tree, path("a.svt"));
    output("voxdistance a.svt --pad 5 -o a.npy " + options);
    const std::string bytes = read("a.npy");
    const Box bounds = boundsOf(tree);
    const Coord sides = bounds.max - bounds.min + Coord::all(1 + 2 * kPad);
    EXPECT_NE(bytes.find("'<f4', 'fortran_order': False, 'shape': (" + std::to_string(sides.x) +
                         ", " + std::to_string(sides.y) + ", " + std::to_string(sides.z) + ")"),
              std::string::npos);
    BinaryReader reader(std::string_view(bytes).substr(128), "a.npy");
    std::vector<double> errors;
    const Grid& grid = tree.info().grid;
    Box{{}, Coord{sides.z, sides.y, sides.x} - Coord::all(1)}.forEach([&](Coord at) {
      const Vec3 centre = grid.toWorld(toVec3(bounds.min + Coord{at.z, at.y, at.x}) - (kPad - 0.5));
      errors.push_back(std::abs(reader.read<float>() - expected(centre)) / grid.size);
    });
    EXPECT_EQ(reader.remaining(), 0);
    std::ranges::sort(errors);
    return errors;
  }
};

TEST_F(Distances, AreWithinATwentiethOfACellInWorldUnits) {
  const Pose pose = Pose::random(3);
  Tree ring = exactTree(Torus{17, 6, 1}, pose);
  ring.setGrid({0.25, Vec3(0)});
  const auto toRing = [&](const Vec3& point) {
    const Vec3 own = pose.toOwn(point * 4.0);
    return (std::hypot(std::hypot(own.x, own.z) - 17, own.y) - 6) / 4;
  };
  const auto clamped = [&](const Vec3& point) { return std::clamp(toRing(point), -0.5, 0.5); };
  for (const std::vector<double>& errors :
       {errorsOf(ring, "", toRing), errorsOf(ring, "--band 2", clamped)}) {
    EXPECT_LT(errors[errors.size() * 9999 / 10000], 0.05);
    EXPECT_LT(errors.back(), 0.1);
  }
}

TEST_F(Distances, AreRightlySignedForAMeshWithAHoleAndFlippedFaces) {
  const Vec3 half(12, 9, 7);
  std::vector<Facet> broken = without(boxFacets(-half, half), {4});
  std::swap(broken[1][0], broken[1][1]);
  const std::vector<double> errors =
      errorsOf(exactTree(broken), "", [&](const Vec3& point) { return boxDistance(point, half); });
  EXPECT_LT(errors.back(), 0.05);
}

TEST_F(Distances, OfAPlainTreeFollowItsVoxels) {
  const std::vector<double> errors = errorsOf(
      collect(voxelize(Sphere{12})), "", [](const Vec3& point) { return glm::length(point) - 12; });
  EXPECT_LT(errors.back(), 0.3);
}

TEST_F(Distances, AsALevelSetAreReadBackAsTheSolid) {
  if (VOXPIPE_IS_SANITIZED != 0) GTEST_SKIP() << "voxpipe-vdb is not built with sanitizers";
  output(
      "voxshape sphere --radius 2.03 -s 0.05 --no-color --with surface -o a.svt; voxdistance a.svt "
      "-o a.vdb");
  EXPECT_EQ(output("voxinfo a.vdb | head -3"), output("voxinfo a.svt | head -3"));
}

TEST_F(Distances, RefuseWhatHasNone) {
  expectFailure(
      "voxshape sphere --radius 3 -o a.svt; csg subtract a.svt a.svt | voxdistance -o a.npy", 1,
      "empty");
  expectFailure("voxdistance a.svt -o a.vox", 2, ".npy or .vdb");
  expectFailure("printf '0 0 0\\n900000 0 0\\n' | voxdistance -o a.npy", 1, "limit");
  EXPECT_FALSE(std::filesystem::exists(path("a.npy")));
}

}  // namespace
}  // namespace voxpipe::test
