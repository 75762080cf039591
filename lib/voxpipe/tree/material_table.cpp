#include "voxpipe/tree/material_table.hpp"

#include <algorithm>

#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe {

std::uint32_t MaterialTable::add(const std::string& name, const MaterialDetails& details) {
  const auto [entry, isNew] =
      numbers_.try_emplace({name, details.properties, details.part, details.slot}, entries_.size());
  if (isNew) entries_.emplace_back(name, details);
  return entry->second;
}

std::vector<std::uint32_t> MaterialTable::storeIn(TreeInfo& info) const {
  std::map<std::string, std::uint32_t> numberOf;
  for (std::uint32_t i = 0; i < entries_.size(); ++i) numberOf.try_emplace(entries_[i].first, i);
  std::map<std::string, int> lastSuffix;
  for (std::uint32_t i = 0; i < entries_.size(); ++i) {
    const std::string& name = entries_[i].first;
    if (numberOf[name] == i) continue;
    int& suffix = lastSuffix.try_emplace(name, 1).first->second;
    while (!numberOf.try_emplace(fmt::format("{}.{}", name, ++suffix), i).second) continue;
  }

  std::vector<std::uint32_t> indices(entries_.size());
  info.materials.clear();
  info.details.clear();
  for (std::size_t step = 0; const auto& [name, number] : numberOf) {
    throwIfCancelledAt(step++);
    indices[number] = static_cast<std::uint32_t>(info.materials.size());
    info.materials.push_back(name);
    info.details.push_back(entries_[number].second);
  }
  if (std::ranges::count(info.details, MaterialDetails{}) == std::ssize(info.details)) {
    info.details.clear();
  }
  return indices;
}

bool hasProperties(const TreeInfo& info) {
  return std::ranges::any_of(info.details, [](const MaterialDetails& details) {
    return details.properties != MaterialProperties{};
  });
}

bool hasParts(const TreeInfo& info) {
  return std::ranges::any_of(info.details,
                             [](const MaterialDetails& details) { return !details.part.empty(); });
}

}  // namespace voxpipe
