#include "voxpipe/geometry/image.hpp"

#include <lodepng.h>

#include "support/cells.hpp"
#include "support/scratch.hpp"
#include "voxpipe/core/binary.hpp"
#include "voxpipe/geometry/image_encode.hpp"

namespace voxpipe::test {
namespace {

using namespace std::string_literals;

testing::AssertionResult isRefused(const std::string& bytes, std::string_view words) {
  return failsWith([&] { decodeImage(bytes, ""); }, words);
}

/// With another size in its header, and the checksum to match.
std::string declaredAs(std::string png, std::uint32_t side) {
  png.replace(16, 8, bytesOf(std::array{__builtin_bswap32(side), __builtin_bswap32(side)}));
  lodepng_chunk_generate_crc(reinterpret_cast<unsigned char*>(&png[8]));
  return png;
}

std::string pngAs(const Image& image, LodePNGColorType type, unsigned depth) {
  lodepng::State state;
  state.encoder.auto_convert = 0;
  state.info_png.color.colortype = type;
  state.info_png.color.bitdepth = depth;
  for (const Color c : type == LCT_PALETTE ? image.pixels : std::vector<Color>()) {
    lodepng_palette_add(&state.info_png.color, c.r, c.g, c.b, c.a);
  }
  std::vector<unsigned char> png;
  EXPECT_EQ(lodepng::encode(png, &image.pixels[0].r, image.width, image.height, state), 0);
  return {png.begin(), png.end()};
}

TEST(Image, DecodesEveryKindOfPng) {
  Image colored(3, 1);
  colored.pixels = {kRed, kGreen, {10, 20, 30}};
  Image grey(1, 2);
  grey.pixels = {{0, 0, 0}, {200, 200, 200}};
  for (const unsigned depth : {8, 16}) {
    for (const auto type : {LCT_RGB, LCT_RGBA}) {
      EXPECT_EQ(decodeImage(pngAs(colored, type, depth), "").pixels, colored.pixels);
    }
    for (const auto type : {LCT_GREY, LCT_GREY_ALPHA}) {
      EXPECT_EQ(decodeImage(pngAs(grey, type, depth), "").pixels, grey.pixels);
    }
  }
  EXPECT_EQ(decodeImage(pngAs(colored, LCT_PALETTE, 2), "").pixels, colored.pixels);
}

/// Flat areas and noise.
Image patchwork(int width, int height, bool hasAlpha) {
  Random random(static_cast<unsigned>(width));
  Image image(width, height);
  for (int i = 0; Color & pixel : image.pixels) {
    const auto part = [&] { return static_cast<std::uint8_t>(random.between(0, 255)); };
    if (i++ % width % 40 < 25) {
      pixel = {part(), part(), part(), hasAlpha ? part() : std::uint8_t{255}};
    }
  }
  return image;
}

TEST(Image, UndoesEveryFilterOfPng) {
  for (int round = 0; round < 50; ++round) {
    const bool hasAlpha = round % 2 == 0;
    const Image image = patchwork(1 + round * round % 97, 1 + 7 * round % 61, hasAlpha);
    std::vector<unsigned char> filters(static_cast<std::size_t>(image.height));
    for (int y = 0; y < image.height; ++y) filters[y] = static_cast<unsigned char>((round + y) % 5);
    lodepng::State state;
    state.encoder.auto_convert = 0;
    state.encoder.filter_strategy = LFS_PREDEFINED;
    state.encoder.predefined_filters = filters.data();
    state.info_png.color.colortype = hasAlpha ? LCT_RGBA : LCT_RGB;
    std::vector<unsigned char> png;
    ASSERT_EQ(lodepng::encode(png, &image.pixels[0].r, image.width, image.height, state), 0);
    ASSERT_EQ(decodeImage(std::string(png.begin(), png.end()), "").pixels, image.pixels) << round;
  }
}

TEST(Image, APngThatIsCompressedInPartsIsOneStream) {
  const Image image = patchwork(601, 400, true);
  const std::string png = encodePngQuickly(image);
  std::vector<unsigned char> pixels;
  unsigned width = 0;
  unsigned height = 0;
  ASSERT_EQ(
      lodepng::decode(pixels, width, height, std::vector<unsigned char>(png.begin(), png.end())),
      0);
  EXPECT_TRUE(bytesOf(pixels) == bytesOf(image.pixels));
}

TEST(Image, DecodesPngWithAnEmptyFirstChunkOfData) {
  Image image(2, 1);
  image.pixels = {kRed, kBlue};
  std::string png = encodePng(image);
  png.insert(png.find("IDAT") - 4, "\0\0\0\0IDAT\x35\xaf\x06\x1e"s);
  EXPECT_EQ(decodeImage(png, "").pixels, image.pixels);
}

TEST(Image, DecodesTgaAndBmpAndNoticesTheirEnd) {
  // Both have the bottom row first, and blue first.
  const std::string tga = "\0\0\2\0\0\0\0\0\0\0\0\0\1\0\2\0\x18\0\xff\0\0\0\0\xff"s;
  std::string bmp = "BM";
  appendBinary(bmp, 62, 0, 54, 40, 1, 2, 24 << 16 | 1, 0, 8, 0, 0, 0, 0, 0x0000ff, 0xff0000);
  for (const std::string& bytes : {tga, bmp}) {
    EXPECT_EQ(decodeImage(bytes, "").pixels, (std::vector{kRed, kBlue}));
    EXPECT_TRUE(failsWith([&] { decodeImage(bytes.substr(0, bytes.size() - 3), "cut"); },
                          "cut: cannot decode the image: it is truncated"));
  }
}

std::string seed(const std::string& name) {
  return contentOf(dataFile("../tests/fuzz/seeds/" + name));
}

// The files are libjpeg-turbo's, of 32x16 pixels: the left half c82828 and the right half 1e5adc.
TEST(Image, DecodesJpegAndNoticesItsEnd) {
  for (const std::string kind : {"baseline", "progressive", "grey"}) {
    const std::string bytes = seed(kind + "-jpeg.image");
    const Image image = decodeImage(bytes, kind);
    ASSERT_EQ(std::pair(image.width, image.height), std::pair(32, 16));
    const auto expectNear = [&](Color found, Color wanted) {
      const int error = std::abs(found.r - wanted.r) + std::abs(found.g - wanted.g) +
                        std::abs(found.b - wanted.b) + std::abs(found.a - wanted.a);
      EXPECT_LE(error, 4) << kind << ": " << toHex(found);
    };
    expectNear(image.at(3, 2), kind == "grey" ? Color{88, 88, 88} : Color{200, 40, 40});
    expectNear(image.at(28, 13), kind == "grey" ? Color{87, 87, 87} : Color{30, 90, 220});
    for (std::size_t size = 0; size < bytes.size(); ++size) {
      EXPECT_TRUE(failsWith([&] { decodeImage(bytes.substr(0, size), kind); }, "cannot decode"))
          << kind << " cut to " << size;
    }
  }
}

TEST(Image, NamesWhatItCannotDecode) {
  EXPECT_TRUE(isRefused("\xabKTX 20\xbb", "KTX2"));
  EXPECT_TRUE(isRefused("DDS |\0\0\0"s, "DDS"));
  EXPECT_TRUE(
      isRefused(declaredAs(encodePng(Image(1, 1)), 65537), "65537x65537 is over the limit"));
}

TEST(Image, NoticesAnyDamageToAPng) {
  const std::string png = encodePng(Image(3, 2, kRed));
  for (std::size_t at = 8; at < png.size(); ++at) {
    std::string flipped = png;
    flipped[at] ^= 1;
    EXPECT_TRUE(isRefused(flipped, "cannot decode")) << at;
  }
  EXPECT_TRUE(
      isRefused(declaredAs(encodePng(Image(400, 400)), 1), "unpacks to more than its size"));
}

TEST(Image, AFailureDoesNotTakeTheReasonOfAnEarlierOne) {
  // stb_image gives no reason for a block of the reserved kind.
  std::string png = encodePng(Image(1, 1));
  const std::size_t data = png.find("IDAT");
  png[data + 6] = 7;
  lodepng_chunk_generate_crc(reinterpret_cast<unsigned char*>(&png[data - 4]));
  EXPECT_TRUE(isRefused(declaredAs(encodePng(Image(400, 400)), 1), "unpacks"));
  EXPECT_TRUE(isRefused(png, "it is damaged"));
}

TEST(Image, ChecksTheSegmentsOfAJpeg) {
  const std::string jpeg = seed("baseline-jpeg.image");
  const std::size_t scan = jpeg.find("\xff\xda");
  const auto withBeforeScan = [&](const std::string& bytes) {
    return std::string(jpeg).insert(scan, bytes);
  };
  EXPECT_EQ(decodeImage(withBeforeScan("\0\1\xff"s), "").pixels, decodeImage(jpeg, "").pixels);
  EXPECT_TRUE(isRefused(jpeg.substr(0, scan) + "\xff\xd9", "no pixels"));
  const std::string table =
      "\xff\xc4\x02\x11\x01" + std::string(14, 0) + "\xff\xff" + std::string(510, 1);
  EXPECT_TRUE(isRefused(withBeforeScan(table), "Huffman table is too long"));
  std::string scans;
  for (int i = 0; i < 500; ++i) scans += jpeg.substr(scan, jpeg.size() - 2 - scan);
  EXPECT_TRUE(isRefused(withBeforeScan(scans), "limit of 500 scans"));
}

// Under UBSan, each of these stops stb_image unless it is compiled as lib/CMakeLists.txt says.
TEST(Image, RefusesJpegsOnWhichTheDecoderOverflows) {
  EXPECT_TRUE(isRefused(seed("overflowing-jpeg.image"), "it is damaged"));
  EXPECT_TRUE(isRefused(seed("short-scan-jpeg.image"), "it is damaged"));
}

/// Two pixels in a row. `more` is what comes between the usual header and `pixels`.
std::string bmpOf(int headBytes, int depth, int compression, const std::vector<std::uint32_t>& more,
                  const std::vector<std::uint32_t>& pixels) {
  std::string bmp = "BM";
  appendBinary(bmp, 0, 0, static_cast<int>(54 + 4 * more.size()), headBytes, 2, 1, depth << 16 | 1,
               compression, 0, 0, 0, 0, 0, more, pixels);
  return bmp;
}

TEST(Image, DecodesEveryHeaderOfBmp) {
  std::string oldest = "BM";
  appendBinary(oldest, 0, 0, 32, 12, 1 << 16 | 2, 1 << 16 | 1);
  oldest += "\0\0\xff\xff\0\0\x40\0\0\0"s;
  for (const std::string& bmp :
       {oldest, bmpOf(56, 32, 3, {0xff, 0xff00, 0xff0000, 0xff000000}, {0xff0000ff, 0xffff0000}),
        bmpOf(56, 16, 3, {0xf800, 0x7e0, 0x1f, 0}, {0x001ff800}),
        bmpOf(40, 16, 3, {0xf800, 0x7e0, 0x1f}, {0x001ff800}),
        bmpOf(40, 32, 0, {0x12345678}, {0xff0000, 0x0000ff}),
        bmpOf(40, 4, 0, {0xff0000, 0x0000ff}, {0x01})}) {
    EXPECT_EQ(decodeImage(bmp, "").pixels, (std::vector{kRed, kBlue}));
  }
  EXPECT_EQ(decodeImage(bmpOf(40, 8, 0, {0xff0000}, {0xc800}), "").pixels,
            (std::vector{kRed, Color{0, 0, 0}}))
      << "a colour that the palette lacks is black";
  EXPECT_TRUE(isRefused(bmpOf(40, 8, 1, {0}, {0}), "compressed BMP"));
}

}  // namespace
}  // namespace voxpipe::test
