#pragma once

#include <array>
#include <map>
#include <string>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/color.hpp"

namespace voxpipe::vox {

/// Slots are numbered from 1 to this.
inline constexpr int kSlots = 255;

/// The colours and materials of a file. What is not changed is written as it was read.
class SlotTable {
 public:
  /// MagicaVoxel's default colours.
  SlotTable();
  /// Undoes chunks().
  explicit SlotTable(std::string_view chunks);

  /// False for a chunk that is not about the palette.
  bool addChunk(std::string_view id, BinaryReader content);
  std::string chunks() const;

  Color colorOf(int slot) const;
  /// The default ones if its MATL chunk cannot be read: the voxels do not depend on it.
  MaterialProperties propertiesOf(int slot) const;
  void set(int slot, Color color, const MaterialProperties& properties);

 private:
  std::array<Color, kSlots + 1> entries_;          // Slot 1 is the first, and the last is unused.
  std::map<std::int32_t, std::string> materials_;  // The content of each MATL chunk.
  std::string others_;
};

}  // namespace voxpipe::vox
