#include "voxpipe/refit/simplify/editor.hpp"

#include <algorithm>
#include <utility>

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/cancel_loops.hpp"

namespace voxpipe::refit {

Editor::Editor(Piece piece, bool isGuarded, double longestStep)
    : piece_(std::move(piece)),
      twins_(findTwins(piece_)),
      outSides_(piece_.positions.size(), kNone),
      isOnRim_(piece_.positions.size()),
      stamps_(piece_.positions.size()),
      triangleCount_(piece_.triangles.size()),
      squaredStep_(longestStep * longestStep),
      countAtBoxes_(triangleCount_) {
  if (piece_.quadrics.empty()) addQuadrics(piece_, twins_);
  VOXPIPE_ASSERT(piece_.quadrics.size() == piece_.positions.size());
  for (std::uint32_t side = 0; side < twins_.size(); ++side) {
    throwIfCancelledAt(side);
    outSides_[piece_.vertexAt(side)] = side;
    if (twins_[side] == kNone) isOnRim_[piece_.vertexAt(side)] = isOnRim_[endOf(side)] = 1;
  }
  if (isGuarded) boxes_.emplace(piece_);
}

bool Editor::keepsTopology(std::uint32_t side) {
  const std::uint32_t from = piece_.vertexAt(side);
  const std::uint32_t to = endOf(side);
  const std::uint32_t left = piece_.vertexAt(previousSide(side));
  const std::uint32_t right = piece_.vertexAt(previousSide(twins_[side]));
  // The two may share no neighbour but those beside their edge (Dey et al. 1999).
  ++stamp_;
  if (isFree(to)) forEachSideFrom(to, [&](std::uint32_t own) { stamps_[endOf(own)] = stamp_; });
  bool isShared = false;
  int count = 0;
  forEachSideFrom(from, [&](std::uint32_t own) {
    const std::uint32_t neighbour = endOf(own);
    ++count;
    if (neighbour == to || neighbour == left || neighbour == right) return;
    if (isFree(to)) {
      isShared |= stamps_[neighbour] == stamp_;
    } else if (isFree(neighbour)) {
      forEachSideFrom(neighbour, [&](std::uint32_t next) { isShared |= endOf(next) == to; });
    } else {
      isShared = true;  // Another piece may have that edge.
    }
  });
  if (isShared || count > 3) return !isShared;
  // A tetrahedron would become two triangles back to back.
  const std::uint32_t beyond = twins_[nextSide(twins_[previousSide(side)])];
  return (isFree(to) || isFree(left) || isFree(right)) &&
         (beyond == kNone || piece_.vertexAt(previousSide(beyond)) != to);
}

bool Editor::reshape(std::uint32_t vertex) {
  // A triangle must keep about this height, in cells.
  constexpr double kLeastHeight = 0.003;
  // The cosine of the largest angle by which a triangle's normal may turn.
  constexpr double kMostTurn = 0.25;
  const Vec3 old = piece_.positions[vertex];
  const Vec3 place = place_;
  bool isSound = true;
  forEachSideFrom(vertex, [&](std::uint32_t own) {
    if (!isSound || own / 3 == gone_[0] || own / 3 == gone_[1]) return;
    changed_.push_back(own);
    const Vec3& b = piece_.positions[endOf(own)];
    const Vec3 base = piece_.positions[piece_.vertexAt(previousSide(own))] - b;
    const Vec3 before = glm::cross(base, old - b);
    const Vec3 after = glm::cross(base, place - b);
    const double size = glm::dot(after, after);
    const double agreement = glm::dot(before, after);
    const double length = std::max(glm::dot(base, base), glm::dot(place - b, place - b));
    const double step = glm::dot(after, old - place);
    isSound = agreement >= 0 && step * step <= squaredStep_ * size &&
              agreement * agreement >= kMostTurn * kMostTurn * size * glm::dot(before, before) &&
              size > kLeastHeight * kLeastHeight * length / 4 && length > 0;
  });
  return isSound;
}

std::size_t Editor::countCrossings(std::span<const Facet> facets, std::size_t enough) const {
  thread_local std::vector<FloatBox> boxes;
  boxes.clear();
  FloatBox all;
  for (const Facet& facet : facets) all.add(boxes.emplace_back(facet.box()));
  std::size_t count = 0;
  boxes_->forEachNear(all, [&](std::uint32_t triangle) {
    const auto isIt = [&](std::uint32_t corner) { return corner / 3 == triangle; };
    if (count >= enough || triangle == gone_[0] || triangle == gone_[1] ||
        std::ranges::any_of(changed_, isIt)) {
      return;
    }
    const Facet other{piece_.triangles[triangle], piece_.cornersOf(triangle)};
    const FloatBox box = other.box();
    for (std::size_t i = 0; i < facets.size(); ++i) {
      count += boxes[i].meets(box) && cross(facets[i], other) ? 1 : 0;
    }
  });
  for (std::size_t i = 0; i < facets.size() && count < enough; ++i) {
    for (const Facet& other : facets.first(i)) count += cross(facets[i], other) ? 1 : 0;
  }
  return count;
}

bool Editor::staysNearAndClear(std::uint32_t newVertex) {
  if (!boxes_ && !piece_.witnesses) return true;
  facets_.clear();
  for (const std::uint32_t corner : changed_) {
    facets_.push_back({piece_.triangles[corner / 3], piece_.cornersOf(corner / 3)});
    facets_.back().vertices[corner % 3] = newVertex;
    facets_.back().corners[corner % 3] = place_;
  }
  return (!piece_.witnesses || piece_.witnesses->allow(changed_, gone_, facets_)) &&
         (!boxes_ || staysClear());
}

bool Editor::staysClear() {
  if (2 * triangleCount_ < countAtBoxes_) {
    boxes_.emplace(piece_);
    countAtBoxes_ = triangleCount_;
  }
  if (countCrossings(facets_, 1) == 0) return true;
  if (!piece_.mayCross) return false;
  // Triangles that crossed from the start may be edited, if that adds no crossing.
  std::vector<Facet> old;
  old.reserve(changed_.size());
  for (const std::uint32_t corner : changed_) {
    old.push_back({piece_.triangles[corner / 3], piece_.cornersOf(corner / 3)});
  }
  const std::size_t before = countCrossings(old, SIZE_MAX);
  return before > 0 && countCrossings(facets_, before + 1) <= before;
}

void Editor::join(std::uint32_t a, std::uint32_t b) {
  if (a != kNone) twins_[a] = b;
  if (b != kNone) twins_[b] = a;
}

bool Editor::collapse(std::uint32_t side, const Vec3& place) {
  place_ = place;
  const std::uint32_t from = piece_.vertexAt(side);
  const std::uint32_t to = endOf(side);
  const std::uint32_t back = twins_[side];
  VOXPIPE_ASSERT(isFree(from));
  VOXPIPE_ASSERT(isFree(to) || piece_.positions[to] == place);
  VOXPIPE_ASSERT(back != kNone && twins_[back] == side);
  VOXPIPE_ASSERT(piece_.vertexAt(back) == to && endOf(back) == from);
  gone_ = {side / 3, back / 3};
  changed_.clear();
  if (!reshape(from) || (piece_.positions[to] != place && !reshape(to)) || !keepsTopology(side) ||
      !staysNearAndClear(to)) {
    return false;
  }
  // These two sides belong to triangles that stay. One starts at `from`, the other at a neighbour.
  const std::uint32_t toLeft = twins_[previousSide(side)];
  const std::uint32_t fromRight = twins_[nextSide(back)];
  VOXPIPE_ASSERT(toLeft != kNone && fromRight != kNone);
  outSides_[endOf(toLeft)] = nextSide(toLeft);
  outSides_[piece_.vertexAt(fromRight)] = fromRight;
  outSides_[to] = toLeft;
  outSides_[from] = kNone;
  join(toLeft, twins_[nextSide(side)]);
  join(fromRight, twins_[previousSide(back)]);

  piece_.positions[to] = place;
  piece_.quadrics[to] += piece_.quadrics[from];
  for (const std::uint32_t corner : changed_) piece_.triangles[corner / 3][corner % 3] = to;
  for (const std::uint32_t gone : gone_) {
    piece_.triangles[gone][0] = kNone;
    if (boxes_) boxes_->update(gone, {});
  }
  // The surface is still manifold: the gaps have closed, and no edge at `to` exists twice.
  VOXPIPE_ASSERT(hasMatchingTwin(toLeft) && hasMatchingTwin(fromRight));
  VOXPIPE_ASSERT(!isFree(to) || hasSimpleFan(to));
  accept();
  triangleCount_ -= 2;
  return true;
}

bool Editor::hasMatchingTwin(std::uint32_t side) const {
  const std::uint32_t twin = twins_[side];
  return twin == kNone || (twins_[twin] == side && piece_.vertexAt(twin) == endOf(side) &&
                           endOf(twin) == piece_.vertexAt(side));
}

bool Editor::hasSimpleFan(std::uint32_t vertex) {
  ++stamp_;
  bool isSimple = true;
  int count = 0;
  forEachSideFrom(vertex, [&](std::uint32_t side) {
    isSimple &=
        piece_.vertexAt(side) == vertex && std::exchange(stamps_[endOf(side)], stamp_) != stamp_;
    ++count;
  });
  return isSimple && count >= 3;
}

void Editor::accept() {
  if (piece_.witnesses) piece_.witnesses->accept(changed_);
  for (std::size_t i = 0; i < changed_.size() && boxes_; ++i) {
    boxes_->update(changed_[i] / 3, facets_[i].box());
  }
}

void Editor::move(std::uint32_t vertex, const Vec3& place) {
  VOXPIPE_ASSERT(isFree(vertex));
  place_ = place;
  gone_ = {kNone, kNone};
  changed_.clear();
  if (!reshape(vertex) || !staysNearAndClear(vertex)) return;
  piece_.positions[vertex] = place;
  accept();
}

Piece Editor::finish() && {
  Piece kept;
  kept.mayCross = piece_.mayCross;
  kept.witnesses = std::move(piece_.witnesses);
  if (kept.witnesses) kept.witnesses->compact(piece_);
  std::vector<std::uint32_t>& numbers = stamps_;
  for (std::size_t vertex = 0; vertex < numbers.size(); ++vertex) {
    throwIfCancelledAt(vertex);
    if (outSides_[vertex] == kNone) continue;
    numbers[vertex] = static_cast<std::uint32_t>(kept.positions.size());
    kept.positions.push_back(piece_.positions[vertex]);
    kept.quadrics.push_back(piece_.quadrics[vertex]);
  }
  kept.positions.shrink_to_fit();
  kept.quadrics.shrink_to_fit();
  kept.triangles.reserve(triangleCount_);
  for (std::size_t i = 0; i < piece_.triangles.size(); ++i) {
    const auto& [a, b, c] = piece_.triangles[i];
    if (a == kNone) continue;
    VOXPIPE_ASSERT(outSides_[a] != kNone && outSides_[b] != kNone && outSides_[c] != kNone);
    kept.triangles.push_back({numbers[a], numbers[b], numbers[c]});
    if (!piece_.materials.empty()) kept.materials.push_back(piece_.materials[i]);
  }
  VOXPIPE_ASSERT(kept.triangles.size() == triangleCount_);
  for (const Piece::Joint& joint : piece_.joints) {
    if (isOnRim_[joint.vertex] != 0) kept.joints.push_back({numbers[joint.vertex], joint.name});
  }
  return kept;
}

}  // namespace voxpipe::refit
