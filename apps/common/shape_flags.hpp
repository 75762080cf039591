#pragma once

#include <glm/mat3x3.hpp>

#include "common/program.hpp"
#include "voxpipe/api/sources.hpp"

namespace voxpipe::app {

/// The arguments that describe one shape of voxshape, apart from its grid.
class ShapeFlags {
 public:
  explicit ShapeFlags(OptionSet& set);

  /// Throws OptionError for an option that the shape needs and lacks, or does not take.
  void check() const;
  /// `program` opens the files that the options name.
  api::ShapeSource resolve(Program& program) const;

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
};

/// The value of one --shape: the arguments of voxshape, in one word.
class ShapeArgument {
 public:
  /// Throws OptionError.
  explicit ShapeArgument(const std::string& text);

  api::ShapeSource resolve(Program& program) const;

 private:
  std::string text_;
  OptionSet set_;
  ShapeFlags flags_;
};

}  // namespace voxpipe::app
