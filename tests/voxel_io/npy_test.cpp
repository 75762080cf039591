#include "support/cells.hpp"
#include "support/scratch.hpp"
#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe::test {
namespace {

class Npy : public Scratch {
 protected:
  template <class T>
  static std::string array(const char* type, const char* shape, const std::vector<T>& numbers,
                           const char* isFortran = "False") {
    const std::string header = fmt::format(
        "{{'descr': '{}', 'fortran_order': {}, 'shape': ({}), }}\n", type, isFortran, shape);
    std::string bytes("\x93NUMPY\x01", 8);
    appendBinary(bytes, static_cast<std::uint16_t>(header.size()));
    return (bytes + header).append(bytesOf(numbers));
  }

  static Cells cellsIn(const std::string& bytes) {
    return cellsOf(readTree(ByteSource::fromMemory(bytes)));
  }
};

TEST_F(Npy, AWrittenArrayComesBack) {
  Cells cells;
  Random random(1);
  for (int i = 0; i < 3000; ++i) {
    cells[random.cell(0, 20)] = Value::of(i % 2 == 0 ? kRed : Color{0, 0, 0});
  }
  for (const auto& [cell, value] : blockOf({{0, 0, 0}, {16, 9, 70}}, kBlue)) cells[cell] = value;
  saveTree(treeOf(cells), path("t.npy"));
  EXPECT_TRUE(holds(loadTree(path("t.npy")), cells));
}

TEST_F(Npy, TypesAndOrdersAgreeOnWhatIsSet) {
  const Cells expected = blockOf({{0, 0, 1}, {0, 0, 1}});
  for (const std::string& bytes : {
           array<std::uint8_t>("|b1", "2, 1, 2", {0, 1, 0, 0}),
           array<std::uint8_t>("|u1", "2, 1, 2", {0, 0, 7, 0}, "True"),
           array<std::int64_t>("<i8", "1L, 1L, 2L, 1L, 2L", {0, -3, 0, 0}),
           array<float>("<f4", "2, 1, 2, 1", {0.4F, 0.6F, -1e-9F, std::nanf("")}),
           array<double>("<f8", "2, 1, 2", {0.4, -0.1, 2, 3}),
           array<std::uint16_t>("<f2", "2, 1, 2", {0x3400, 0x3c00, 0, 0}),
           array<std::uint32_t>(">f4", "2, 1, 2", {0, 0x803f, 0, 0}),
       }) {
    EXPECT_TRUE(cellsIn(bytes) == expected) << bytes.substr(10, 70);
  }
  const Cells red = blockOf({{1, 0, 0}, {1, 0, 0}}, kRed);
  EXPECT_TRUE(cellsIn(array<std::uint16_t>("<u2", "2, 1, 1, 3", {0, 0, 0, 65535, 0, 100})) == red);
  EXPECT_TRUE(cellsIn(array<float>("<f4", "2, 1, 1, 3", {0, 0, 0, 1, 0, 0})) == red);
  EXPECT_TRUE(cellsIn(array<std::uint8_t>("|u1", "2, 1, 1, 4", {9, 255, 9, 0, 9, 0, 0, 255},
                                          "True")) == red);
}

TEST_F(Npy, NamesWhatIsWrong) {
  const auto refuses = [](const std::string& bytes, const char* words) {
    return failsWith([&] { cellsIn(bytes); }, words);
  };
  EXPECT_TRUE(refuses(array<float>("<f4", "1, 3", {0, 0, 0}), "shape '(1, 3)'"));
  EXPECT_TRUE(refuses(array<float>("|O", "1, 1, 1", {0}), "type"));
  EXPECT_TRUE(refuses(array<float>("<f8", "1048576, 1048576, 1048576, 4", {0}), "truncated"));
  for (const std::string& whole :
       {array<float>("<f4", "1, 1, 2", {1, 1}), array<std::uint16_t>("<u2", "1, 1, 2", {1, 1})}) {
    for (std::size_t size = 6; size < whole.size(); ++size) {
      EXPECT_TRUE(refuses(whole.substr(0, size), "truncated")) << size;
    }
  }
}

}  // namespace
}  // namespace voxpipe::test
