#include "voxpipe/meshing/blocks/atlas.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/geometry/image_set.hpp"
#include "voxpipe/tree/accessor.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kPhotosPerTask = 1 << 12;
constexpr std::uint32_t kTooLarge = UINT32_MAX;

class Photographer {
 public:
  Photographer(const Tree& tree, bool shade) : accessor_(tree), shade_(shade) {}

  /// Its number in the album: one texel if the quad has one colour, and otherwise all of them.
  /// kTooLarge if a side of that would be longer.
  std::uint32_t add(const Quad& quad, int longestSide, ImageSet& album) {
    const Color first = colorAt(quad, 0, 0);
    if (hasOnly(quad, first)) {
      const Color color = shadedFor(quad, first);
      if (std::exchange(lastColor_, color) != color) {
        resize(1, 1).at(0, 0) = color;
        lastNumber_ = album.add(picture_);
      }
      return lastNumber_;
    }
    if (std::max(quad.width, quad.height) > longestSide) return kTooLarge;
    resize(quad.width, quad.height);
    for (int v = 0; v < quad.height; ++v) {
      for (int u = 0; u < quad.width; ++u) picture_.at(u, v) = shadedFor(quad, colorAt(quad, u, v));
    }
    return album.add(picture_);
  }

 private:
  Image& resize(int width, int height) {
    picture_.width = width;
    picture_.height = height;
    picture_.pixels.resize(static_cast<std::size_t>(width) * height);
    return picture_;
  }

  /// Opaque, since importers would otherwise show a solid as see-through.
  Color colorAt(const Quad& quad, int u, int v) {
    const Coord cell = quad.cellAt(u, v);
    const Slot<Leaf>& leaf = accessor_.leafOf(cell);
    const Leaf* node = leaf.node();
    const bool isCommon = node != nullptr && !node->exceptions().test(slotIndex(cell));
    Color color = isCommon ? node->common().color() : leaf.value(slotIndex(cell)).color();
    color.a = 255;
    return color;
  }

  Color shadedFor(const Quad& quad, Color color) const {
    return shade_ ? shaded(color, toVec3(stepOf(quad.direction))) : color;
  }

  bool hasOnly(const Quad& quad, Color color) {
    for (int v = 0; v < quad.height; ++v) {
      for (int u = 0; u < quad.width; ++u) {
        if (colorAt(quad, u, v) != color) return false;
        // The rest of a row through a leaf of one value is the same.
        const Coord cell = quad.cellAt(u, v);
        if (accessor_.leafOf(cell).soleValue() != nullptr) {
          u += 7 - (cell[uAxisOf(quad.direction)] & 7);
        }
      }
    }
    return true;
  }

  ReadAccessor accessor_;
  bool shade_;
  Image picture_;
  std::optional<Color> lastColor_;
  std::uint32_t lastNumber_ = 0;
};

void addPieces(const Quad& quad, int side, std::vector<Quad>& quads) {
  for (int v = 0; v < quad.height; v += side) {
    for (int u = 0; u < quad.width; u += side) {
      quads.push_back({quad.cellAt(u, v), std::min(side, quad.width - u),
                       std::min(side, quad.height - v), quad.direction, quad.look});
    }
  }
}

}  // namespace

Atlas::Atlas(const Tree& tree, std::vector<Quad>& quads, const MeshPlan& plan) {
  const int longestSide = plan.options.atlasSide - 2;
  ImageSet album;
  // A quad that is too large comes again at the end, in pieces.
  while (placeOf_.size() < quads.size()) {
    const std::size_t first = placeOf_.size();
    placeOf_.resize(quads.size());
    const std::span<std::uint32_t> numbers = std::span(placeOf_).subspan(first);
    std::vector<ImageSet> parts((numbers.size() + kPhotosPerTask - 1) / kPhotosPerTask);
    parallelForRanges(numbers.size(), kPhotosPerTask, [&](std::size_t begin, std::size_t end) {
      Photographer photographer(tree, plan.options.shade);
      for (std::size_t i = begin; i < end; ++i) {
        numbers[i] = photographer.add(quads[first + i], longestSide, parts[begin / kPhotosPerTask]);
      }
    });
    std::vector<std::uint32_t> inAlbum;
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      throwIfCancelledAt(i);
      if (i % kPhotosPerTask == 0) {
        inAlbum.clear();
        for (const Image& picture : std::exchange(parts[i / kPhotosPerTask], {}).take()) {
          inAlbum.push_back(album.add(picture));
        }
      }
      if (numbers[i] == kTooLarge) {
        addPieces(Quad(quads[first + i]), longestSide, quads);
      } else {
        numbers[i] = inAlbum[numbers[i]];
      }
    }
  }

  pack(std::move(album).take(), plan.options.atlasSide);
  if (pages_.size() == 1 && std::ranges::count(placeOf_, kTooLarge) == 0) return;
  std::vector<std::pair<Quad, std::uint32_t>> placed;
  for (std::size_t i = 0; i < quads.size(); ++i) {
    if (placeOf_[i] != kTooLarge) placed.emplace_back(quads[i], placeOf_[i]);
  }
  std::ranges::stable_sort(placed, {},
                           [&](const auto& entry) { return places_[entry.second].page; });
  quads.resize(placed.size());
  placeOf_.resize(placed.size());
  for (std::size_t i = 0; i < placed.size(); ++i) std::tie(quads[i], placeOf_[i]) = placed[i];
}

/// On shelves, the tallest first. Sides are powers of two, which makes the UVs exact.
void Atlas::pack(const std::vector<Image>& pictures, int pageSide) {
  double area = 0;
  int widest = 0;
  for (const Image& picture : pictures) {
    area += (picture.width + 2.0) * (picture.height + 2.0);
    widest = std::max(widest, picture.width + 2);
  }
  const auto sideFor = [&](double length) {
    return std::min(
        pageSide,
        static_cast<int>(std::bit_ceil(static_cast<unsigned>(std::min<double>(length, pageSide)))));
  };
  const int width = sideFor(std::max<double>(std::sqrt(area), widest));
  std::vector<std::uint32_t> order(pictures.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](std::uint32_t i) { return pictures[i].height; });

  places_.resize(pictures.size());
  std::vector<int> heights;  // Of each page so far, with its last shelf.
  int x = width;
  int y = 0;
  for (const std::uint32_t i : order) {
    const Image& picture = pictures[i];
    if (x + picture.width + 2 > width) {
      if (heights.empty() || heights.back() + picture.height + 2 > pageSide) heights.push_back(0);
      x = 0;
      y = std::exchange(heights.back(), heights.back() + picture.height + 2);
    }
    places_[i] = {heights.size() - 1, x + 1, y + 1, picture.pixels.size() == 1};
    x += picture.width + 2;
  }

  for (const int height : heights) {
    pages_.emplace_back(width, sideFor(height), Color{128, 128, 128});
    pageSizes_.emplace_back(width, pages_.back().height);
  }
  for (std::size_t i = 0; i < pictures.size(); ++i) {
    throwIfCancelled();
    const Image& picture = pictures[i];
    for (int v = -1; v <= picture.height; ++v) {
      for (int u = -1; u <= picture.width; ++u) {
        pages_[places_[i].page].at(places_[i].x + u, places_[i].y + v) =
            picture.at(std::clamp(u, 0, picture.width - 1), std::clamp(v, 0, picture.height - 1));
      }
    }
  }
}

glm::vec2 Atlas::uvOf(std::size_t quad, const Vec2& point) const {
  const Place& place = places_[placeOf_[quad]];
  const Vec2 texel =
      (Vec2(place.x, place.y) + (place.isOneTexel ? Vec2(0.5) : point)) / pageSizes_[place.page];
  return {texel.x, 1 - texel.y};
}

}  // namespace voxpipe
