// The model is cut by planes into more groups than are wanted, always the one that wastes the most.
// Then the two that waste least together are joined, until few enough are left (Mamou 2016).

#include "voxpipe/refit/hull/grouping.hpp"

#include <algorithm>
#include <numeric>

#include "voxpipe/core/disjoint_sets.hpp"
#include "voxpipe/core/parallel.hpp"

namespace voxpipe::refit {
namespace {

/// Of the model's volume: a hull that saves less is not worth having.
constexpr double kLeastGain = 0.002;
constexpr int kCutsTried = 10;

using Members = std::vector<const Block*>;

struct Group {
  Members members;
  Extremes extremes;
  Box keys;
  double solid = 0;
  double volume = 0;

  double waste() const { return members.size() > 1 ? volume - solid : 0; }
};

class Grouper {
 public:
  explicit Grouper(bool asBoxes) : asBoxes_(asBoxes) {}

  /// One for each connected part.
  std::vector<Group> groupsOf(const Members& members) const {
    Box keys;
    for (const Block* block : members) keys.include(block->key);
    const auto indexOf = [&](Coord key) {
      const Coord at = key - keys.min + Coord::all(1);
      return static_cast<std::size_t>((at.z * (keys.extent(1) + 1) + at.y) * (keys.extent(0) + 1) +
                                      at.x);
    };
    std::vector<std::uint32_t> numbers(indexOf(keys.max) + 1, UINT32_MAX);
    for (std::uint32_t i = 0; i < members.size(); ++i) numbers[indexOf(members[i]->key)] = i;
    DisjointSets sets(members.size());
    for (std::uint32_t i = 0; i < members.size(); ++i) {
      for (int corner = 1; corner < 8; ++corner) {
        const std::uint32_t other = numbers[indexOf(members[i]->key - cornerOffset(corner))];
        if (other != UINT32_MAX) sets.join(i, other);
      }
    }
    std::vector<Group> groups;
    for (std::uint32_t i = 0; i < members.size(); ++i) {
      // Dust would take the place of every cut, so only so many parts get a group at once.
      if (sets.find(i) == i && groups.size() < kMostParts) groups.emplace_back();
      numbers[i] =
          sets.find(i) == i ? static_cast<std::uint32_t>(groups.size() - 1) : numbers[sets.find(i)];
      Group& group = groups[numbers[i]];
      group.members.push_back(members[i]);
      group.extremes.add(members[i]->extremes);
      group.keys.include(members[i]->key);
      group.solid += members[i]->volume;
    }
    for (Group& group : groups) group.volume = volumeOf(group.extremes);
    return groups;
  }

  std::vector<Group> split(const Group& group) const {
    std::array<std::pair<double, int>, 3> cuts;
    parallelFor(3, [&](std::size_t axis) { cuts[axis] = bestCut(group, static_cast<int>(axis)); });
    const auto axis = static_cast<int>(std::ranges::min_element(cuts) - cuts.begin());
    std::array<Members, 2> sides;
    for (const Block* block : group.members) {
      sides[block->key[axis] < cuts[axis].second ? 0 : 1].push_back(block);
    }
    std::vector<Group> parts = groupsOf(sides[0]);
    std::ranges::move(groupsOf(sides[1]), std::back_inserter(parts));
    return parts;
  }

  /// What joining them adds.
  double costOf(const Group& a, const Group& b) const {
    Extremes both = a.extremes;
    both.add(b.extremes);
    return volumeOf(both) - a.volume - b.volume;
  }

 private:
  static constexpr std::size_t kMostParts = 64;

  double volumeOf(const Extremes& extremes) const {
    if (!asBoxes_) {
      // The rounder it is, the more its extremes miss, and the more a hull of few vertices adds.
      const Polytope inner = Polytope::around(extremes.distinct());
      return inner.volume() *
             (1 + 0.003 * std::max(static_cast<double>(inner.vertices.size()) - 8, 0.0));
    }
    double volume = 1;
    for (int axis = 0; axis < 3; ++axis) {
      volume *= extremes.spots[2 * axis + 1][axis] - extremes.spots[2 * axis][axis];
    }
    return volume;
  }

  /// Its cost, and the first key above it.
  std::pair<double, int> bestCut(const Group& group, int axis) const {
    const int first = group.keys.min[axis];
    const auto count = static_cast<int>(group.keys.extent(axis));
    std::vector<Extremes> below(count);
    std::vector<double> solids(count);
    for (const Block* block : group.members) {
      below[block->key[axis] - first].add(block->extremes);
      solids[block->key[axis] - first] += block->volume;
    }
    std::vector<Extremes> above = below;
    std::partial_sum(solids.begin(), solids.end(), solids.begin());
    for (int i = 1; i < count; ++i) {
      below[i].add(below[i - 1]);
      above[count - 1 - i].add(above[count - i]);
    }
    // No one cut helps a ring or a cup; so of cuts that gain alike, that which shares the waste
    // wins.
    std::pair best{std::numeric_limits<double>::infinity(), 0};
    const auto consider = [&](int i) {
      if (i <= 0 || i >= count) return;
      const double low = volumeOf(below[i - 1]) - solids[i - 1];
      const double high = volumeOf(above[i]) - (solids.back() - solids[i - 1]);
      best = std::min(best, {low + high + 0.25 * std::max(low, high), first + i});
    };
    const int stride = (count + kCutsTried - 1) / kCutsTried;
    for (int i = (stride + 1) / 2; i < count; i += stride) consider(i);
    for (int step = 1, middle = best.second - first; 2 * step <= stride; ++step) {
      consider(middle - step);
      consider(middle + step);
    }
    return best;
  }

  bool asBoxes_;
};

void joinCheapest(const Grouper& grouper, std::vector<Group>& groups, std::size_t most,
                  double leastGain) {
  constexpr double kUnknown = std::numeric_limits<double>::infinity();
  const std::size_t count = groups.size();
  std::vector<double> costs(count * count, kUnknown);
  // Groups that are far apart are compared only once no others are left.
  int reach = 1;
  const auto update = [&](std::size_t a, std::size_t b) {
    const Box near{groups[a].keys.min - Coord::all(reach), groups[a].keys.max + Coord::all(reach)};
    const bool counts = a != b && !groups[a].members.empty() && !groups[b].members.empty() &&
                        !(near & groups[b].keys).empty();
    costs[std::max(a, b) * count + std::min(a, b)] =
        counts ? grouper.costOf(groups[a], groups[b]) : kUnknown;
  };
  for (std::size_t left = count; left > 1 && (reach == 1 || left > most); reach *= 3) {
    parallelFor(count, [&](std::size_t a) {
      for (std::size_t b = 0; b < a; ++b) update(a, b);
    });
    for (auto best = std::ranges::min_element(costs); *best < (left > most ? kUnknown : leastGain);
         best = std::ranges::min_element(costs), --left) {
      const std::size_t kept = static_cast<std::size_t>(best - costs.begin()) % count;
      const std::size_t gone = static_cast<std::size_t>(best - costs.begin()) / count;
      Group& group = groups[kept];
      group.volume += groups[gone].volume + *best;
      group.extremes.add(groups[gone].extremes);
      group.keys.include(groups[gone].keys);
      std::ranges::copy(std::exchange(groups[gone].members, {}), std::back_inserter(group.members));
      for (std::size_t other = 0; other < count; ++other) update(gone, other);
      parallelFor(count, [&](std::size_t other) { update(kept, other); });
    }
  }
  std::erase_if(groups, [](const Group& group) { return group.members.empty(); });
}

}  // namespace

std::vector<std::vector<const Block*>> groupBlocks(const std::vector<Block>& blocks,
                                                   std::size_t most, bool asBoxes) {
  Members all;
  for (const Block& block : blocks) all.push_back(&block);
  if (all.empty()) return {};
  if (most == 1) return {all};
  const Grouper grouper(asBoxes);
  std::vector<Group> groups = grouper.groupsOf(all);
  double solid = 0;
  for (const Group& group : groups) solid += group.solid;
  const double leastGain = kLeastGain * solid * std::min(1.0, 16.0 / static_cast<double>(most));

  for (std::size_t cuts = 0;
       cuts < most + std::min<std::size_t>(most, 24) + 4 && groups.size() < 2 * most + 128;
       ++cuts) {
    const auto worst = std::ranges::max_element(groups, {}, &Group::waste);
    if (worst->waste() <= leastGain) break;
    std::vector<Group> parts = grouper.split(*worst);
    groups.erase(worst);
    std::ranges::move(parts, std::back_inserter(groups));
  }
  joinCheapest(grouper, groups, most, leastGain);
  std::ranges::stable_sort(groups, std::greater(), &Group::volume);
  std::vector<Members> result;
  result.reserve(groups.size());
  for (Group& group : groups) result.push_back(std::move(group.members));
  return result;
}

}  // namespace voxpipe::refit
