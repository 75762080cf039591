#pragma once

#include <glm/mat3x3.hpp>

#include "voxpipe/api/voxels.hpp"
#include "voxpipe/ops/ops.hpp"

// From voxels to voxels. Unless its comment says otherwise, each function keeps Channel::kSurface,
// and with it the exact shape. api.hpp has the rules that all functions share.

namespace voxpipe::api {

enum class CsgOperation {
  kUnion,
  kIntersect,
  /// Takes all the others from the first.
  kSubtract,
  /// Gives the first the colours and materials of the others, where they overlap it.
  kPaint,
};

struct CsgOptions {
  /// For kIntersect and kSubtract: whose values the cut faces get. By default the first operand's.
  enum class CutFrom { kFirst, kCutter };
  std::optional<CutFrom> cutFrom{};
  /// Whether an operand on another grid is resampled. If not, such an operand is an error.
  bool resample = false;
  /// Resampling is refused if it would make more surface voxels than about this.
  double maxSurface = kDefaultMaxSurface;
};

void validate(CsgOperation operation, const CsgOptions& options);

/// Combines one or more operands from left to right, lazily. The result has the grid and the name
/// of the first. Where operands overlap, the values of the left-most one stay.
Voxels csg(CsgOperation operation, std::vector<Voxels> operands, const CsgOptions& options = {},
           const Context& context = {});
Voxels csg(CsgOperation operation, Voxels first, Voxels second, const CsgOptions& options = {},
           const Context& context = {});

/// A counter-clockwise turn about the axis 0, 1 or 2, seen from its positive end. Quarter turns are
/// exact.
glm::dmat3 rotation(int axis, double degrees);
/// Reverses the axis 0, 1 or 2.
glm::dmat3 mirror(int axis);

/// The three steps of a move, in the order in which they are taken.
struct TransformOptions {
  /// About the origin. It may turn, mirror, and scale all axes alike.
  glm::dmat3 linear{1};
  /// Moves the low corner or the middle of the bounds to the origin.
  enum class Placement { kKeep, kToOrigin, kCenter };
  Placement placement = Placement::kKeep;
  /// In whole cells; or with `inWorld`, any distance in world units.
  Vec3 by{0};

  /// Whether the origin is the world's and not the grid's.
  bool inWorld = false;
  /// Scaling is refused if it would make more surface voxels than about this.
  double maxSurface = kDefaultMaxSurface;
};

void validate(const TransformOptions& options);

/// Turns, scales and moves a tree. The cells keep their size, and the grid stays unless `inWorld`
/// turns or places it. With `inWorld`, a tree that can move only by whole cells does so, with a
/// warning if `by` had to be rounded. A move by whole cells is lazy; all else holds the whole tree.
Voxels transform(Voxels tree, const TransformOptions& options, const Context& context = {});

/// The same shape on another grid. Holds the whole tree. Throws Error if the result would have more
/// surface voxels than about `maxSurface`.
Voxels resample(Voxels tree, const Grid& grid, double maxSurface = kDefaultMaxSurface,
                const Context& context = {});

inline constexpr int kMaxCoarserLevels = 31;
inline constexpr int kMaxFinerLevels = 30;

struct CoarsenOptions {
  int levels = 1;
  /// How many of its eight children a cell needs.
  LodOptions::Keep keep = LodOptions::kAny;
  /// Pushes the vertices outward until the hybrid mesh encloses the finer one.
  bool enclose = false;
};

/// Each level doubles the size of the cells and keeps the origin. A voxel gets the mean of its
/// visible children. It is lazy for a tree without a surface, and holds any other whole.
Voxels coarsen(Voxels tree, const CoarsenOptions& options = {}, const Context& context = {});

struct RefineOptions {
  int levels = 1;
  /// The job is refused if it would make more surface voxels than about this.
  double maxSurface = kDefaultMaxSurface;
};

/// Each level halves the size of the cells. The new voxels follow the tree's surface, or without
/// one its hybrid mesh. Holds the whole of the coarse tree.
Voxels refine(Voxels tree, const RefineOptions& options = {}, const Context& context = {});

enum class MorphOperation {
  /// Adds layers of whole cells.
  kDilate,
  /// Removes layers of whole cells.
  kErode,
  /// Keeps only a shell.
  kHollow,
  /// Draws each voxel out in one direction.
  kExtrude,
  /// Grows the solid evenly and roundly, or shrinks it if the distance is negative.
  kOffset,
};

struct MorphOptions {
  /// By default one cell. Up to kMaxMorphSteps cells, or for kExtrude kMaxExtrusion. It may have a
  /// fraction for kOffset, and for kHollow on a tree with a surface.
  std::optional<double> by{};
  /// For kExtrude, which needs it: 0 to 5 stand for -x, x, -y, y, -z and z.
  std::optional<int> along{};
  /// For kDilate, kErode and kHollow: which cells are one step apart. By default, those that share
  /// a face.
  std::optional<Neighbours> neighbours{};
  /// Whether `by` is in world units. Where whole cells are needed, it is then rounded to them.
  bool inWorld = false;
};

void validate(MorphOperation operation, const MorphOptions& options);

/// Whether the operation follows a tree's surface, and not its cells. kOffset does, and so does
/// kHollow unless `neighbours` is set.
bool keepsSurface(MorphOperation operation, const MorphOptions& options);

/// New voxels take the values of those that they grew from. An operation that does not keep the
/// surface drops it with a warning. Holds the whole tree.
Voxels morph(MorphOperation operation, Voxels tree, const MorphOptions& options = {},
             const Context& context = {});

/// Gives each voxel the nearest colour of the palette, lazily. With `dither`, a colour that the
/// palette lacks is mixed from two, in a fixed pattern. An empty palette changes nothing.
Voxels applyPalette(Voxels tree, const std::vector<Color>& palette, bool dither = false,
                    const Context& context = {});

struct SplitOptions {
  enum class By { kPart, kMaterial };
  By by = By::kPart;
  /// For connected parts: how many of the largest to keep. By default all.
  std::optional<std::size_t> largest{};
  /// For connected parts: which voxels are connected. By default, those that touch at all.
  std::optional<Neighbours> neighbours{};
};

void validate(const SplitOptions& options);

/// The pieces of a tree. Each keeps its place and its channels, and is made only when it is taken.
class Pieces {
 public:
  virtual ~Pieces() = default;

  /// What messages call the tree that was split.
  virtual const std::string& treeName() const = 0;
  virtual std::size_t size() const = 0;
  /// The name of the piece's material; or the number of the part, from 0.
  virtual std::string name(std::size_t index) const = 0;
  virtual Voxels take(std::size_t index) const = 0;
  /// All the pieces as one tree.
  virtual Voxels takeAll() const = 0;
};

/// Splits a tree into its connected parts, the largest first; or into its materials, which needs
/// Channel::kMaterial. The result holds the whole tree, and a copy of the context.
std::unique_ptr<Pieces> split(Voxels tree, const SplitOptions& options = {},
                              const Context& context = {});

}  // namespace voxpipe::api
