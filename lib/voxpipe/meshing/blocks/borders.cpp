#include "voxpipe/meshing/blocks/borders.hpp"

#include <algorithm>

#include "voxpipe/meshing/common/patch.hpp"

namespace voxpipe {
namespace {

/// The lattice points where quads of different looks meet.
class Borders {
 public:
  explicit Borders(const std::vector<Quad>& quads) {
    points_.reset(2 * quads.size());
    for (const Quad& quad : quads) {
      for (int v = 0; v <= quad.height; ++v) {
        for (int u = 0; u <= quad.width; u += v == 0 || v == quad.height ? 1 : quad.width) {
          const std::uint32_t number = points_.add({quad.pointAt(u, v), 0, {}});
          if (number == firstLooks_.size()) firstLooks_.emplace_back(&quad.look);
          const Look*& first = firstLooks_[number];
          if (first != nullptr && !(*first == quad.look)) first = nullptr;
        }
      }
    }
  }

  bool touches(const Quad& quad, int u, int v) const {
    for (int corner = 0; corner < 4; ++corner) {
      const std::uint32_t number =
          points_.find({quad.pointAt(u + corner % 2, v + corner / 2), 0, {}});
      if (number != kNoVertex && firstLooks_[number] == nullptr) return true;
    }
    return false;
  }

 private:
  VertexTable points_;
  std::vector<const Look*> firstLooks_;  // Null once there are two.
};

void addParts(const Quad& whole, const Borders& borders, std::vector<Quad>& parts) {
  const std::size_t first = parts.size();
  bool isTouched = false;
  // A line of its rim, as runs that touch no border and single cells that do.
  const auto addLine = [&](int u, int v, int length, bool isAlongU) {
    bool canGrow = false;
    for (int i = 0; i < length; ++i, ++(isAlongU ? u : v)) {
      const bool touches = borders.touches(whole, u, v);
      isTouched |= touches;
      if (std::exchange(canGrow, !touches) && !touches) {
        ++(isAlongU ? parts.back().width : parts.back().height);
      } else {
        parts.push_back({whole.cellAt(u, v), 1, 1, whole.direction, whole.look});
      }
    }
  };
  addLine(0, 0, whole.width, true);
  if (whole.height > 1) addLine(0, whole.height - 1, whole.width, true);
  addLine(0, 1, whole.height - 2, false);
  if (whole.width > 1) addLine(whole.width - 1, 1, whole.height - 2, false);
  if (!isTouched) {
    parts.resize(first);
    parts.push_back(whole);
  } else if (whole.width > 2 && whole.height > 2) {
    parts.push_back(
        {whole.cellAt(1, 1), whole.width - 2, whole.height - 2, whole.direction, whole.look});
  }
}

}  // namespace

void cutAtBorders(std::vector<Quad>& quads) {
  if (std::ranges::all_of(quads, [&](const Quad& quad) { return quad.look == quads[0].look; })) {
    return;
  }
  const Borders borders(quads);
  std::vector<Quad> parts;
  for (const Quad& quad : quads) addParts(quad, borders, parts);
  quads = std::move(parts);
}

}  // namespace voxpipe
