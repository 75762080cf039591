#pragma once

#include <array>
#include <map>
#include <set>
#include <string_view>
#include <vector>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/grid.hpp"

namespace voxpipe::vox {

using Point = std::array<std::int64_t, 3>;

/// A turn or mirror image, then a move.
struct Transform {
  std::array<int, 3> columns{0, 1, 2};  // Where each row of the matrix has its entry.
  std::array<int, 3> signs{1, 1, 1};
  Point move{};

  Transform operator*(const Transform& child) const;
  /// It is the voxel's centre that is transformed. `cell` counts from the model's pivot.
  Point operator()(Coord cell) const;
};

struct Placement {
  std::int32_t model;
  Transform transform;
  std::uint64_t offset;     // Of its shape node.
  std::string_view part{};  // The name nearest to it on its way from the root.
};

/// The nodes and layers of a MagicaVoxel file.
class Scene {
 public:
  explicit Scene(std::string_view name) : name_(name) {}

  /// Ignores chunks that are not part of the scene.
  void addChunk(std::string_view id, BinaryReader content);

  bool empty() const { return nodes_.empty(); }
  const std::optional<Grid>& grid() const { return grid_; }

  bool isAnimated() const { return isAnimated_; }

  struct Walk {
    /// The visible copies, in the order of the graph; of an animation, frame 0.
    std::vector<Placement> placements;
    bool hasHidden = false;
    std::size_t visits = 0;
  };
  Walk walk() const;

 private:
  struct Node {
    std::uint64_t offset = 0;
    std::string_view name;
    bool isHidden = false;
    std::int32_t layer = -1;
    Transform transform;
    std::vector<std::int32_t> children;
    std::optional<std::int32_t> model;
  };

  void walk(const Node& node, const Transform& parent, std::string_view part, int depth,
            Walk& state) const;
  const Node& nodeAt(std::int32_t id, std::uint64_t offset) const;

  std::string_view name_;
  std::map<std::int32_t, Node> nodes_;
  std::set<std::int32_t> hiddenLayers_;
  std::optional<Grid> grid_;
  bool isAnimated_ = false;
};

}  // namespace voxpipe::vox
