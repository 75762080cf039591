#pragma once

#include "common/tree_flags.hpp"

namespace voxpipe::app {

/// The arguments that describe one shape of voxshape.
class ShapeFlags {
 public:
  explicit ShapeFlags(OptionSet& set);

  /// Throws OptionError for an option that the shape needs and lacks, or does not take. `palette`
  /// is the program's --palette.
  void check(const Option& palette) const;
  /// `program` opens the files that the options name.
  api::Voxels make(Program& program) const;

 private:
  enum Kind { kSphere, kBox, kCylinder, kTorus, kImage, kHeightmap };

  void addMeasures(OptionSet& set);
  void addLooks(OptionSet& set);
  /// The shapes in `takers` may have the option, and of those, the ones in `needers` must.
  void checkUse(const std::string& option, std::initializer_list<Kind> takers,
                std::initializer_list<Kind> needers = {}) const;
  Shape solid() const;

  OptionSet& set_;
  Kind kind_ = kSphere;
  ShapeOptions options_;
  std::string picturePath_;
  std::string texturePath_;
  std::optional<Vec3> size_;
  std::optional<double> height_;
  std::optional<Color> color_;
  double radius_ = 0;
  double tube_ = 0;
  int axis_ = 1;
  int depth_ = 1;
  bool hasNoColor_ = false;
  glm::dmat3 turn_{1};
  std::optional<GridFlags> grid_;
};

}  // namespace voxpipe::app
