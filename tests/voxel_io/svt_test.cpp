#include "voxpipe/voxel_io/svt/svt.hpp"

#include <xxhash.h>
#include <zstd.h>

#include "support/cells.hpp"
#include "support/scratch.hpp"
#include "voxpipe/core/binary.hpp"
#include "voxpipe/tree/accessor.hpp"
#include "voxpipe/voxel_io/svt/svt_frames.hpp"

namespace voxpipe::test {
namespace {

Tree readSvt(const std::string& bytes) { return collect(readTree(ByteSource::fromMemory(bytes))); }

/// A reader of docs/svt-format.md that uses none of the library's; voxels of tiles above leaves are
/// not expanded.
class PlainReader {
 public:
  explicit PlainReader(std::string_view file) {
    file.remove_prefix(12);
    for (std::uint64_t checksum = 1; !file.empty();) {
      const std::string_view head = take(file, 12);
      const std::string_view stored = take(file, fromBytes<std::uint32_t>(head.substr(4)));
      checksum = XXH64(stored.data(), stored.size(), XXH64(head.data(), head.size(), checksum));
      EXPECT_EQ(fromBytes<std::uint64_t>(take(file, 8)), checksum);
      frames.emplace_back(head.data(), stored.size() + 20);
      std::string payload(stored);
      payload.resize(fromBytes<std::uint32_t>(head.substr(8)));
      if (head[1] == 1) {
        ZSTD_decompress(payload.data(), payload.size(), stored.data(), stored.size());
      }
      readFrame(head[0], fromBytes<std::uint16_t>(head.substr(2)), payload);
    }
  }

  Cells cells;
  std::vector<std::string> frames;

 private:
  static std::string_view take(std::string_view& bytes, std::size_t count) {
    return std::exchange(bytes, bytes.substr(count)).substr(0, count);
  }
  static Coord place(int slot) { return {slot % 8, slot / 8 % 8, slot / 64}; }
  static bool bit(std::string_view bits, std::size_t i) { return (bits[i / 8] >> i % 8 & 1) != 0; }

  std::vector<int> slots(int section) {
    const std::string_view mask = take(sections_[section], 64);
    std::vector<int> set;
    for (int i = 0; i < 512; ++i) {
      if (bit(mask, i)) set.push_back(i);
    }
    return set;
  }

  std::map<int, Value> values(const std::vector<int>& set) {
    if (set.empty()) return {};
    const int head = words_.empty() ? 0 : static_cast<unsigned char>(take(sections_[2], 1)[0]);
    for (const int word : head >= 128 ? words_ : std::vector<int>()) {
      common_.words[word] = fromBytes<std::uint32_t>(take(sections_[2], 4));
    }
    std::map<int, Value> result;
    for (const int slot : set) result[slot] = common_;
    const std::vector<int> exceptions = head % 64 != 0 ? slots(3) : std::vector<int>();
    const std::size_t count = (head & 64) != 0 ? 1 : exceptions.size();
    for (int word = 0; word < 6; ++word) {
      const std::string_view changes = take(sections_[4], (head >> word & 1) * (count + 7) / 8);
      for (std::size_t i = 0; i < exceptions.size() && !changes.empty(); ++i) {
        const std::string_view planes = sections_[5 + word];
        const bool isChange = i < count && bit(changes, i);
        for (std::size_t k = 0; k < 4 && isChange; ++k) {
          running_[word] +=
              std::uint32_t{static_cast<unsigned char>(planes[k * planes.size() / 4 + used_[word]])}
              << 8 * k;
        }
        used_[word] += isChange ? 1 : 0;
        result[exceptions[i]].words[word] = running_[word];
      }
    }
    return result;
  }

  void readFrame(char kind, int brickCount, std::string_view payload) {
    for (int i = 0; kind == 'I' && i < payload[32]; ++i) {
      const int id = static_cast<unsigned char>(payload[33 + i]);
      words_.push_back(id > 2 ? id + 1 : id);
      if (id == 2) words_.push_back(3);
    }
    if (kind == 'I' || kind == 'E') return;
    if (kind == 'R') region_ = fromBytes<Coord>(take(payload, 12));
    for (const auto sizes = fromBytes<std::array<std::uint32_t, 11>>(take(payload, 44));
         auto& section : sections_) {
      section = take(payload, sizes[&section - sections_.data()]);
    }
    common_ = {};
    running_ = used_ = {};
    if (kind == 'R') bricks_ = slots(0);
    for (; brickCount > 0; --brickCount, bricks_.erase(bricks_.begin())) {
      const Coord corner = region_ * 512 + place(bricks_[0]) * 64;
      const std::vector<int> leaves = slots(0);
      for (const auto& tile : values(slots(0))) {
        for (int i = 0; i < 512; ++i) {
          cells[corner + place(tile.first) * 8 + place(i)] = tile.second;
        }
      }
      for (const int leaf : leaves) {
        for (const auto& [slot, value] : values(slots(1))) {
          cells[corner + place(leaf) * 8 + place(slot)] = value;
        }
      }
    }
  }

  std::vector<int> words_;
  std::array<std::string_view, 11> sections_;
  Value common_;
  Value::Words running_{};
  Value::Words used_{};
  Coord region_;
  std::vector<int> bricks_;
};

TEST(Svt, ComesBackAndFollowsItsSpecification) {
  for (const ChannelSet channels :
       {ChannelSet{}, ChannelSet{Channel::kColor}, ChannelSet{Channel::kMaterial}, kAllChannels}) {
    const Cells cells = randomCells(1, channels);
    Tree tree = treeOf(cells, channels);
    tree.setGrid({0.1, {-1, 2.5, 1e9}});
    tree.setRegion({-5, 0, 7}, Region::filled(cells.begin()->second));
    const std::string bytes = svtBytesOf(tree);
    EXPECT_TRUE(readSvt(bytes) == tree);
    EXPECT_TRUE(PlainReader(bytes).cells == cells);
  }
  EXPECT_TRUE(readSvt(svtBytesOf({})).empty());
}

TEST(Svt, EqualContentGivesEqualBytes) {
  const Cells cells = randomCells(2, kAllChannels);
  Tree backward(treeOf({}, kAllChannels).info());
  Accessor accessor(backward);
  std::for_each(cells.rbegin(), cells.rend(),
                [&](const auto& entry) { accessor.set(entry.first, entry.second); });
  EXPECT_TRUE(svtBytesOf(backward) == svtBytesOf(treeOf(cells, kAllChannels)));
}

TEST(Svt, AnyDamageIsNoticed) {
  Cells cells = blockOf({{-2, 0, 0}, {1, 2, 1}}, kRed);
  cells[{700, 0, 0}] = Random(3).value(kAllChannels);
  const std::string bytes = svtBytesOf(treeOf(cells, kAllChannels));
  const auto isRefused = [](const std::string& damaged, const char* words) {
    return failsWith([&] { readSvt(damaged); }, words);
  };
  for (std::size_t length = 1; length < bytes.size(); ++length) {
    ASSERT_TRUE(isRefused(bytes.substr(0, length), "truncated")) << length;
  }
  for (std::size_t bit = 0; bit < 8 * bytes.size(); ++bit) {
    std::string flipped = bytes;
    flipped[bit / 8] = static_cast<char>(flipped[bit / 8] ^ 1 << bit % 8);
    ASSERT_TRUE(isRefused(flipped, "memory: offset ")) << bit;
  }
  EXPECT_TRUE(isRefused(bytes + '\0', "bytes follow the end"));
  EXPECT_TRUE(isRefused(std::string(bytes).replace(8, 1, "\3"), "format version 3"));

  const std::vector<std::string> frames = PlainReader(bytes).frames;
  for (std::size_t i = 0; i + 1 < frames.size(); ++i) {
    const std::size_t at = bytes.find(frames[i]);
    const std::size_t both = frames[i].size() + frames[i + 1].size();
    EXPECT_TRUE(isRefused(std::string(bytes).replace(at, both, frames[i + 1]), "checksum"));
    EXPECT_TRUE(
        isRefused(std::string(bytes).replace(at, both, frames[i + 1] + frames[i]), "checksum"));
  }
}

TEST(Svt, RefusesWhatItsSpecificationForbids) {
  Value value;
  value.setMaterial(1);
  const std::string sound =
      svtBytesOf(treeOf({{{}, value}}, {Channel::kNormal, Channel::kMaterial}));
  // Frames are numbered I, R, B, E. Each is stored as it is, and gets a right checksum.
  const auto forged = [&](int number, const std::function<void(svt::Frame&)>& change) {
    const auto source = ByteSource::fromMemory(sound);
    svt::FrameReader reader(*source);
    MemorySink sink;
    svt::FrameWriter writer(sink, 1);
    for (int i = 0; i < 4; ++i) {
      svt::Frame frame = reader.read();
      frame.stored = std::string(svt::unpackFrame(frame, ""));
      frame.head.codec = svt::Codec::kNone;
      if (i == number) change(frame);
      frame.head.storedSize = frame.head.unpackedSize =
          static_cast<std::uint32_t>(frame.stored.size());
      writer.write(frame);
    }
    return sink.bytes();
  };
  const auto expectRefused = [&](int number, const char* words,
                                 const std::function<void(svt::Frame&)>& change) {
    EXPECT_TRUE(failsWith([&] { readSvt(forged(number, change)); }, words));
  };
  EXPECT_TRUE(readSvt(forged(4, {})) == readSvt(sound));
  expectRefused(0, "channels", [](svt::Frame& f) { std::swap(f.stored[33], f.stored[34]); });
  expectRefused(0, "UTF-8", [](svt::Frame& f) { f.stored.back() = '\xe9'; });
  expectRefused(1, "count of bricks", [](svt::Frame& f) { f.head.brickCount = 1; });
  // The brick's frame ends with the common value: a normal, then a material.
  expectRefused(2, "out of range", [](svt::Frame& f) { f.stored.end()[-5] = '\x40'; });
  expectRefused(2, "out of range", [](svt::Frame& f) { f.stored.end()[-7] = 2; });
  expectRefused(2, "not listed", [](svt::Frame& f) { f.stored.end()[-4] = 3; });
  expectRefused(3, "not empty", [](svt::Frame& f) { f.stored += 'x'; });
}

}  // namespace
}  // namespace voxpipe::test
