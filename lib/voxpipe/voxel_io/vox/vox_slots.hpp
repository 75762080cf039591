#pragma once

#include <unordered_map>

#include "voxpipe/voxel_io/tree_files.hpp"
#include "voxpipe/voxel_io/vox/vox_palette.hpp"

namespace voxpipe::vox {

/// Gives each pair of a colour and a material a slot. Those that came from a slot, or have the
/// colour of one in a given palette, keep its place while there is room for all the others.
class SlotPlan {
 public:
  SlotPlan(const Tree& tree, const TreeOutput& output);

  const SlotTable& table() const { return table_; }
  /// Of the slots in use.
  std::vector<Color> colors() const;
  bool isExact() const { return isExact_; }

  static std::uint64_t keyOf(const Value& value) {
    return std::uint64_t{value.material()} << 32 | value.words[Value::kColorWord];
  }
  /// For a value of the tree.
  std::uint8_t slotOf(const Value& value) const { return slots_.at(keyOf(value)); }

 private:
  struct Pair {
    std::uint64_t key;
    std::uint64_t voxels;
    Color color;
    MaterialProperties properties;
    int slot;  // That it came from, or 0.
  };

  bool keepPlaces(const std::vector<Pair>& pairs, int knownSlots);
  void quantize(const std::vector<Pair>& pairs, const TreeOutput& output);

  SlotTable table_;
  std::unordered_map<std::uint64_t, std::uint8_t> slots_;
  bool isExact_ = true;
};

}  // namespace voxpipe::vox
