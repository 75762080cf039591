// The blocks may come before the size and palette, so a file is unpacked twice: first for its tags,
// and then for its cells.

#include <algorithm>
#include <set>
#include <unordered_map>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/tree/material_table.hpp"
#include "voxpipe/voxel_io/common/dense_builder.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"
#include "voxpipe/voxel_io/minecraft/block_table.hpp"
#include "voxpipe/voxel_io/minecraft/layout.hpp"

namespace voxpipe {
namespace {

using namespace minecraft;

constexpr Color kUnknownColor{128, 128, 128};

/// Numbers the distinct blocks of all sections from 1, and knows their values.
class BlockPlacer {
 public:
  BlockPlacer(const Layout& layout, const TreeReadOptions& options)
      : info_{layout.grid, {Channel::kColor}} {
    const BlockTable table(options.blocks);
    MaterialTable materials;
    for (const Section& section : layout.sections) {
      for (const auto& [place, state] : section.palette) {
        if (isAir(state) || !labels_.try_emplace(state, entries_.size()).second) continue;
        const std::optional<Color> color = table.colorOf(state);
        Entry& entry = entries_.emplace_back(Entry{Value::of(color.value_or(kUnknownColor))});
        if (!color) entry.unknownName = state.substr(0, state.find('['));
        if (options.materials && isBlockState(state)) {
          entry.value.setMaterial(materials.add(state, {}));
        }
      }
    }
    if (!options.materials) return;
    info_.channels.add(Channel::kMaterial);
    const std::vector<std::uint32_t> indices = materials.storeIn(info_);
    for (Entry& entry : entries_) entry.value.setMaterial(indices[entry.value.material()]);
  }

  const TreeInfo& info() const { return info_; }

  std::uint32_t labelOf(const std::string& state) const {
    return isAir(state) ? 0 : labels_.at(state);
  }

  Value use(std::uint32_t label) {
    entries_[label].isUsed = true;
    return entries_[label].value;
  }

  /// Those in use whose colour is not known.
  std::vector<std::string> unknownNames() const {
    std::set<std::string> names;
    for (const Entry& entry : entries_) {
      if (entry.isUsed && !entry.unknownName.empty()) names.insert(excerpt(entry.unknownName));
    }
    return {names.begin(), names.end()};
  }

 private:
  struct Entry {
    Value value;
    std::string unknownName{};
    bool isUsed = false;
  };

  TreeInfo info_;
  std::map<std::string, std::uint32_t> labels_;
  std::vector<Entry> entries_{1};
};

class SectionReader {
 public:
  SectionReader(const Section& section, Unpacker& file, BlockPlacer& blocks, Tree& tree)
      : section_(section),
        file_(file),
        builder_(tree, section.cells, {1, 2, 0},
                 [&blocks](std::uint32_t label) { return blocks.use(label); }),
        left_(section.cells.extent(0) * section.cells.extent(1) * section.cells.extent(2)) {
    for (const auto& [place, state] : section.palette) labels_[place] = blocks.labelOf(state);
  }

  void read() {
    file_.skip(section_.offset - file_.offset());
    const std::uint64_t total = left_;
    for (std::uint64_t bytes = section_.length; bytes > 0 && left_ > 0;) {
      const std::string some = file_.take(std::min<std::uint64_t>(bytes, 1 << 16));
      bytes -= some.size();
      section_.bits == 0 ? addVariable(some) : addPacked(some);
    }
    if (left_ > 0) {
      file_.fail(fmt::format("its size asks for {} blocks, and it holds {}", total, total - left_));
    }
    endRun(0);
    builder_.finish();
  }

 private:
  void add(std::uint32_t place) {
    if (place != runPlace_) endRun(place);
    ++runLength_;
    --left_;
  }

  void endRun(std::uint32_t next) {
    const auto label = labels_.find(runPlace_);
    if (runLength_ > 0 && label == labels_.end()) {
      file_.fail(fmt::format("block {} is not in its palette", runPlace_));
    }
    if (runLength_ > 0) builder_.add(label->second, std::exchange(runLength_, 0));
    runPlace_ = next;
  }

  void addVariable(std::string_view bytes) {
    for (const unsigned char byte : bytes) {
      if (left_ == 0) return;
      if (heldBits_ > 28) file_.fail("the number of a block is too long");
      held_ |= std::uint64_t{byte & 0x7fU} << heldBits_;
      heldBits_ = byte < 0x80 ? 0 : heldBits_ + 7;
      if (byte < 0x80) add(static_cast<std::uint32_t>(std::exchange(held_, 0)));
    }
  }

  /// Big-endian longs are taken from their last byte.
  void addPacked(std::string_view bytes) {
    const int bits = section_.bits;
    for (std::size_t i = 0; i < bytes.size() && left_ > 0; ++i) {
      held_ |= std::uint64_t{static_cast<unsigned char>(bytes[i ^ 7])} << heldBits_;
      for (heldBits_ += 8; heldBits_ >= bits && left_ > 0; heldBits_ -= bits, held_ >>= bits) {
        add(static_cast<std::uint32_t>(held_) & ((1U << bits) - 1));
      }
    }
  }

  const Section& section_;
  Unpacker& file_;
  DenseBuilder builder_;
  std::unordered_map<std::uint32_t, std::uint32_t> labels_;
  std::uint64_t left_;
  std::uint64_t held_ = 0;
  int heldBits_ = 0;
  std::uint32_t runPlace_ = 0;
  std::uint64_t runLength_ = 0;
};

Layout readLayout(std::string_view bytes, const std::string& name) {
  Unpacker file(bytes, name);
  const Tag root = parseNbt(file);
  file.finish();
  return layoutOf(root, name);
}

}  // namespace

bool looksLikeMinecraft(std::string_view start) {
  try {
    const std::string name;
    const std::string root = Unpacker(start, name).take(4);
    return root.starts_with(std::string_view("\x0a\0", 2)) && root[3] != 0 &&
           (start.starts_with("\x1f\x8b") || start.find("Version") != std::string::npos);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kCancelled) throw;
    return false;
  }
}

Tree readMinecraft(ByteSource& source, const TreeReadOptions& options) {
  const std::string bytes = source.readAll();
  const std::string& name = source.name();
  const Layout layout = readLayout(bytes, name);
  BlockPlacer blocks(layout, options);
  Tree tree(blocks.info());
  Unpacker file(bytes, name);
  for (const Section& section : layout.sections) SectionReader(section, file, blocks, tree).read();

  if (std::vector<std::string> names = blocks.unknownNames();
      !names.empty() && !options.materials) {
    constexpr std::size_t kMostNamed = 5;
    const std::string more =
        names.size() > kMostNamed ? fmt::format(" and {} more", names.size() - kMostNamed) : "";
    names.resize(std::min(names.size(), kMostNamed));
    options.warn(fmt::format(
        "{}: blocks of unknown colour are grey: {}{}; voxconvert --blocks can give their colours",
        name, joined(names, ", "), more));
  }
  if (layout.entityCount > 0 && options.materials) {
    options.warn(
        fmt::format("{}: the data of its {} entities, chests, signs and the like is left out", name,
                    layout.entityCount));
  }
  return tree;
}

}  // namespace voxpipe
