#include "voxpipe/meshing/blocks/whole_mesh.hpp"

#include <algorithm>
#include <optional>

#include "voxpipe/core/pages.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/thread_share.hpp"
#include "voxpipe/meshing/blocks/atlas.hpp"
#include "voxpipe/meshing/blocks/borders.hpp"
#include "voxpipe/meshing/blocks/material_quads.hpp"
#include "voxpipe/meshing/blocks/outlines.hpp"
#include "voxpipe/meshing/common/welder.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kManyQuads = 1 << 18;

/// What the patches of one mesh are made from.
struct Whole {
  const Tree& tree;
  std::span<const Quad> quads;
  const MeshPlan& plan;
  std::optional<Atlas> atlas{};
  std::optional<CornerSet> corners{};
  std::optional<WatertightOutlines> outlines{};
};

/// Makes one patch. A vertex has the look of the first face that uses it.
class PatchMaker {
 public:
  explicit PatchMaker(const Whole& whole) : whole_(whole), plan_(whole.plan) {}

  Patch run(std::size_t begin, std::size_t end) && {
    std::optional<CornerSet::Reader> corners;
    if (whole_.corners) corners.emplace(*whole_.corners);
    ReadAccessor accessor(whole_.tree);
    const std::size_t expected = (end - begin) * (whole_.outlines ? 4 : 2);
    others_.reset(corners ? 0 : expected);
    recent_.assign(corners ? std::bit_ceil(4 * expected) : 0, {kNoVertex, 0});
    patch_.shared.reserve(expected);
    patch_.chunk.positions.reserve(expected);
    patch_.chunk.faces.reserve(whole_.outlines ? 5 * (end - begin) : end - begin);
    if (whole_.atlas) {
      patch_.chunk.atlas = whole_.atlas->pageOf(begin);
      patch_.chunk.atlasUvs.reserve(patch_.chunk.faces.capacity());
    }
    for (std::size_t i = begin; i < end; ++i) {
      if (whole_.outlines) {
        addWatertight(i, *corners);
      } else {
        addQuad(i, corners ? &*corners : nullptr);
      }
      if (plan_.hasMaterials()) {
        patch_.chunk.faceMaterials.resize(patch_.chunk.faces.size(),
                                          materialAt(whole_.quads[i].cell, accessor, plan_));
      }
    }
    return std::move(patch_);
  }

 private:
  std::uint32_t addVertex(const Vec3& place, const Look& look) {
    patch_.addVertex(place, look, plan_);
    return static_cast<std::uint32_t>(patch_.chunk.positions.size() - 1);
  }

  std::uint32_t addShared(const VertexKey& key, const Vec3& place, const Look& look) {
    return patch_.shared.emplace_back(addVertex(place, look), key).first;
  }

  std::uint32_t vertexOf(const VertexKey& key, const Vec3& place, const Look& look) {
    if (!key.isNumbered()) {
      const std::uint32_t number = others_.add(key);
      if (number == otherVertices_.size()) otherVertices_.push_back(addShared(key, place, look));
      return otherVertices_[number];
    }
    // One that is missed here comes twice, and the welder joins the two.
    const auto number = static_cast<std::uint32_t>(key.place.x);
    auto& entry = recent_[number & (recent_.size() - 1)];
    if (entry.first != number) entry = {number, addShared(key, place, look)};
    return entry.second;
  }

  void addQuad(std::size_t index, CornerSet::Reader* corners) {
    const Quad& quad = whole_.quads[index];
    const std::array<Coord, 4> points = quad.cornerPoints();
    Face& face = patch_.chunk.faces.emplace_back();
    for (int i = 0; i < 4; ++i) {
      face[i] = vertexOf(corners != nullptr ? VertexKey::numbered(corners->numberOf(points[i]))
                                            : VertexKey{points[i], 0, quad.look},
                         toVec3(points[i]), quad.look);
    }
    if (!whole_.atlas) return;
    auto& uvs = patch_.chunk.atlasUvs.emplace_back();
    const auto places = quad.corners();
    for (int i = 0; i < 4; ++i) uvs[i] = whole_.atlas->uvOf(index, {places[i][0], places[i][1]});
  }

  /// A quad with more than four vertices becomes a fan around its middle, which has no slivers.
  void addWatertight(std::size_t index, CornerSet::Reader& corners) {
    const Quad& quad = whole_.quads[index];
    whole_.outlines->trace(quad, corners, outline_);
    const std::size_t count = outline_.size();
    const std::array<Coord, 4> points = quad.cornerPoints();
    const Vec3 middle = (toVec3(points[0]) + toVec3(points[2])) * 0.5;
    const auto uvAt = [&](const Vec3& place) {
      const Vec3 within = place - toVec3(points[0]);
      return whole_.atlas->uvOf(index,
                                {within[uAxisOf(quad.direction)], within[vAxisOf(quad.direction)]});
    };
    const double separation = plan_.options.separateTouching ? kSeparation : 0;
    const auto vertexAt = [&](std::size_t i) {
      return vertexOf(outline_[i].key, outline_[i].place + toVec3(outline_[i].inward) * separation,
                      quad.look);
    };

    MeshChunk& chunk = patch_.chunk;
    if (count == 4) {
      chunk.faces.push_back({vertexAt(0), vertexAt(1), vertexAt(2), vertexAt(3)});
      if (whole_.atlas) {
        chunk.atlasUvs.push_back({uvAt(outline_[0].place), uvAt(outline_[1].place),
                                  uvAt(outline_[2].place), uvAt(outline_[3].place)});
      }
    } else {
      const std::uint32_t hub = addVertex(middle, quad.look);
      const std::uint32_t first = vertexAt(0);
      for (std::uint32_t i = 0, last = first; i < count; ++i) {
        const std::size_t next = i + 1 == count ? 0 : i + 1;
        const std::uint32_t from = std::exchange(last, next == 0 ? first : vertexAt(next));
        chunk.faces.push_back({hub, from, last, kNoVertex});
        if (whole_.atlas) {
          chunk.atlasUvs.push_back(
              {uvAt(middle), uvAt(outline_[i].place), uvAt(outline_[next].place), {}});
        }
      }
    }
    if (plan_.mendsSeams) {
      chunk.cornerUvs.resize(chunk.cornerUvs.size() + (count == 4 ? 4 : 3 * count),
                             quad.look.value().uv());
    }
  }

  const Whole& whole_;
  const MeshPlan& plan_;
  Patch patch_;
  /// Numbers of corners, and their vertices.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> recent_;
  VertexTable others_;
  std::vector<std::uint32_t> otherVertices_;
  std::vector<OutlinePoint> outline_;
};

}  // namespace

std::uint64_t emitWholeMesh(const Tree& tree, std::vector<Quad> quads, const MeshPlan& plan,
                            MeshSink& sink) {
  MeshLayout layout = plan.layout();
  if (plan.options.watertight) cutAtBorders(quads);
  Whole whole{tree, {}, plan};
  if (plan.hasAtlas) layout.atlases = whole.atlas.emplace(tree, quads, plan).takePages();
  whole.quads = quads;
  layout.expectedQuads = quads.size();
  sink.begin(layout);
  // Without looks, a point is a vertex.
  if (plan.options.watertight || plan.channels.empty()) whole.corners.emplace(quads);
  if (plan.options.watertight) whole.outlines.emplace(tree, *whole.corners);

  const std::size_t quadsInPatch = plan.options.smallChunks ? 1 << 11 : 1 << 13;
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < quads.size(); ++i) {
    if (i == 0 || i - starts.back() == quadsInPatch ||
        (layout.atlases.size() > 1 && whole.atlas->pageOf(i) != whole.atlas->pageOf(i - 1))) {
      starts.push_back(i);
    }
  }
  starts.push_back(quads.size());

  const std::size_t batchSize = batchOf(12288) / quadsInPatch;
  Welder welder(whole.corners ? whole.corners->size() : 0);
  std::uint64_t faceCount = 0;
  std::vector<Patch> made;
  const auto deliver = [&] {
    for (const Patch& patch : made) faceCount += patch.chunk.faces.size();
    if (!made.empty()) sink.add(welder.weld(std::move(made)));
  };
  for (std::size_t first = 0; first + 1 < starts.size(); first += batchSize) {
    std::vector<Patch> next(std::min(batchSize, starts.size() - 1 - first));
    parallelFor(next.size() + 1, [&](std::size_t task) {
      if (task == 0) return deliver();
      next[task - 1] = PatchMaker(whole).run(starts[first + task - 1], starts[first + task]);
    });
    made = std::move(next);
    // Now and then: what the start left behind, the sink's too, is soon free.
    if (std::bit_floor(starts[first] / kManyQuads) <
        std::bit_floor(starts[first + made.size()] / kManyQuads)) {
      releaseGaps();
    }
    releasePages(std::as_writable_bytes(std::span(quads).first(starts[first + made.size()])));
  }
  deliver();
  sink.end();
  return faceCount;
}

}  // namespace voxpipe
