#include "voxpipe/voxel_io/vox/vox_slots.hpp"

#include <algorithm>
#include <bitset>
#include <cmath>

#include "voxpipe/core/format.hpp"
#include "voxpipe/tree/traverse.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"
#include "voxpipe/voxel_io/common/palette.hpp"

namespace voxpipe::vox {
namespace {

/// Where slots run out, further sets of properties than these would leave too few for colours.
constexpr std::size_t kMostGroups = 64;

std::uint32_t wordOf(Color color) { return std::bit_cast<std::uint32_t>(color); }

SlotTable tableOf(std::span<const Color> colors) {
  SlotTable table;
  for (int i = 0; i < kSlots; ++i) {
    table.set(i + 1, i < std::ssize(colors) ? colors[i] : Color{0, 0, 0}, {});
  }
  return table;
}

/// The voxels with one set of properties.
struct Group {
  ColorCounts counts;
  std::uint64_t voxels = 0;
  std::size_t share = 1;
};

/// One slot at a time, to the group with the most colours for each slot that it has.
void shareOutSlots(std::map<MaterialProperties, Group>& groups) {
  for (std::size_t given = groups.size(); given < kSlots; ++given) {
    const auto need = [](const auto& entry) {
      const auto colors = static_cast<double>(entry.second.counts.size());
      const auto share = static_cast<double>(entry.second.share);
      return share < colors ? std::sqrt(colors) / share : 0;
    };
    ++std::ranges::max_element(groups, {}, need)->second.share;
  }
}

/// Those of the fewest voxels lose their properties. Returns how many did.
std::size_t limitGroups(std::map<MaterialProperties, Group>& groups) {
  if (groups.size() <= kMostGroups) return 0;
  Group& plain = groups[{}];
  std::vector<MaterialProperties> order;
  for (const auto& [properties, group] : groups) {
    if (&group != &plain) order.push_back(properties);
  }
  std::ranges::stable_sort(order, {},
                           [&](const MaterialProperties& key) { return groups[key].voxels; });
  order.resize(groups.size() - kMostGroups);
  for (const MaterialProperties& key : order) {
    for (const auto& [word, voxels] : groups[key].counts) plain.counts[word] += voxels;
    groups.erase(key);
  }
  return order.size();
}

}  // namespace

SlotPlan::SlotPlan(const Tree& tree, const TreeOutput& output) {
  std::unordered_map<std::uint64_t, std::uint64_t> counts;
  for (const auto& entry : tree.regions()) {
    forEachValue(*entry.second,
                 [&](const Value& value, std::uint64_t voxels) { counts[keyOf(value)] += voxels; });
  }
  const TreeInfo& info = tree.info();
  const bool hasOwn = output.palette.empty() && !info.voxPalette.empty();
  std::vector<Pair> pairs;
  pairs.reserve(counts.size());
  for (const auto& [key, voxels] : counts) {
    const Color color = opaque(std::bit_cast<Color>(static_cast<std::uint32_t>(key)));
    const MaterialDetails details = info.detailsOf(key >> 32);
    pairs.push_back({key, voxels, color, details.properties, hasOwn ? details.slot : 0});
  }
  std::ranges::sort(pairs, {},
                    [](const Pair& pair) { return std::pair(wordOf(pair.color), pair.key); });

  const bool isGiven = output.palette.size() <= kSlots;
  table_ = hasOwn ? SlotTable(info.voxPalette)
                  : tableOf(isGiven ? output.palette : std::vector<Color>());
  isExact_ = keepPlaces(pairs, hasOwn    ? kSlots
                               : isGiven ? static_cast<int>(output.palette.size())
                                         : 0);
  if (!isExact_) quantize(pairs, output);
}

/// The table's first `knownSlots` have their colours already. False if the slots run out.
bool SlotPlan::keepPlaces(const std::vector<Pair>& pairs, int knownSlots) {
  std::map<std::pair<std::uint32_t, MaterialProperties>, std::uint8_t> slotOfLook;
  std::bitset<kSlots + 1> isTaken;
  const auto take = [&](const Pair& pair, int slot) {
    isTaken[slot] = true;
    slots_[pair.key] = static_cast<std::uint8_t>(slot);
    slotOfLook.try_emplace({wordOf(pair.color), pair.properties}, slot);
  };
  const auto fits = [&](const Pair& pair, int slot) {
    return table_.colorOf(slot) == pair.color && table_.propertiesOf(slot) == pair.properties;
  };
  for (const Pair& pair : pairs) {
    if (pair.slot > 0 && fits(pair, pair.slot)) take(pair, pair.slot);
  }
  // First those that find their colour in a free slot; then the rest take any.
  for (const bool needsColor : {true, false}) {
    for (const Pair& pair : pairs) {
      if (slots_.contains(pair.key)) continue;
      const auto same = slotOfLook.find({wordOf(pair.color), pair.properties});
      int slot = same == slotOfLook.end() ? 0 : same->second;
      for (int i = 0; slot == 0 && i < (needsColor ? knownSlots : kSlots); ++i) {
        const int other = needsColor ? i + 1 : (knownSlots + i) % kSlots + 1;
        if (isTaken[other] || (needsColor && table_.colorOf(other) != pair.color)) continue;
        slot = other;
        if (!fits(pair, slot)) table_.set(slot, pair.color, pair.properties);
      }
      if (slot > 0) take(pair, slot);
      if (slot == 0 && !needsColor) return false;
    }
  }
  return true;
}

void SlotPlan::quantize(const std::vector<Pair>& pairs, const TreeOutput& output) {
  std::map<MaterialProperties, Group> groups;
  for (const Pair& pair : pairs) {
    Group& group = groups[pair.properties];
    group.counts[wordOf(pair.color)] += pair.voxels;
    group.voxels += pair.voxels;
  }
  if (const std::size_t dropped = limitGroups(groups)) {
    output.warn(fmt::format(
        "vox has too few slots, so the properties of the {} least used materials are left out",
        dropped));
  }
  shareOutSlots(groups);

  table_ = tableOf({});
  const Palette allowed(output.palette);
  std::map<MaterialProperties, std::pair<int, Palette>> palettes;  // With the first slot of each.
  int next = 1;
  for (const auto& [properties, group] : groups) {
    std::vector<Color> colors = choosePalette(group.counts, group.share);
    const int first = next;
    for (Color& color : colors) {
      if (!output.palette.empty()) color = output.palette[allowed.nearest(color)];
      table_.set(next++, color, properties);
    }
    palettes.try_emplace(properties, first, Palette(colors));
  }
  for (const Pair& pair : pairs) {
    const auto& [first, palette] =
        palettes.at(palettes.contains(pair.properties) ? pair.properties : MaterialProperties{});
    slots_[pair.key] = static_cast<std::uint8_t>(first + palette.nearest(pair.color));
  }
}

std::vector<Color> SlotPlan::colors() const {
  std::bitset<kSlots + 1> isUsed;
  for (const auto& entry : slots_) isUsed[entry.second] = true;
  std::vector<Color> used;
  for (int slot = 1; slot <= kSlots; ++slot) {
    if (isUsed[slot]) used.push_back(table_.colorOf(slot));
  }
  return used;
}

}  // namespace voxpipe::vox
