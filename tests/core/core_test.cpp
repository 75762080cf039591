#include <cmath>

#include "support/cells.hpp"
#include "support/scratch.hpp"
#include "voxpipe/core/output_files.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::test {
namespace {

using namespace std::string_literals;

TEST(Color, LinearLightFollowsTheSrgbCurveAndComesBack) {
  for (int byte = 0; byte < 256; ++byte) {
    EXPECT_EQ(toSrgb(toLinear(static_cast<std::uint8_t>(byte))), byte);
  }
  for (int step = 0; step <= 9973; ++step) {
    const double light = step / 9973.0;
    const double encoded =
        light < 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
    ASSERT_NEAR(toSrgb(light), 255 * encoded, 0.501) << light;
  }
  ColorMean mean;
  mean.add(kRed);
  mean.add(kBlue);
  EXPECT_EQ(toHex(mean.mean()), "bc00bc");
}

TEST(Grid, OriginsWholeCellsApartAreOneGrid) {
  EXPECT_EQ(cellOffset({0.1, {0.7, 0, -0.3}}, {0.1, Vec3(0)}), (Coord{7, 0, -3}));
  EXPECT_FALSE(cellOffset({0.1, {0.75, 0, 0}}, {0.1, Vec3(0)}));
  EXPECT_FALSE(cellOffset({0.1001, Vec3(0)}, {0.1, Vec3(0)}));
}

TEST(Text, IsDecodedAsItWasSaved) {
  const std::string text = "v \xc3\xa9\xf0\x9f\x90\x84";
  EXPECT_EQ(decodeText("\xef\xbb\xbf" + text + "\x1a"), text);
  EXPECT_EQ(decodeText("\xff\xfev\0 \0\xe9\0\x3d\xd8\x04\xdc"s), text);
  EXPECT_EQ(decodeText("\0v\0 \0\xe9\xd8\x3d\xdc\x04"s), text);
  EXPECT_EQ(decodeText("\xff\xfe\0\0v\0\0\0"s), "v");
  EXPECT_EQ(toValidUtf8("d\xe6k"), "d\xc3\xa6k");
  EXPECT_EQ(printable("a\x1b[2J\xc2\x9b\xc3\xa9\xff"), "a\\x1b[2J\\xc2\\x9b\xc3\xa9\\xff");
}

TEST(Text, NumbersAreTakenWhole) {
  EXPECT_EQ(parseNumber("+1.5e2"), 150);
  EXPECT_EQ(parseLocalNumber("-3,25"), -3.25);
  for (const char* bad : {"", "1x", "nan", "inf", "1e999", "1,2,3", "1.2,3", "+-1", "0x10"}) {
    EXPECT_FALSE(parseLocalNumber(bad)) << bad;
  }
  EXPECT_FALSE(parseInteger("1.0"));
}

using Files = Scratch;

TEST_F(Files, AppearTogetherOrNotAtAll) {
  write("a", "old");
  for (const bool commits : {false, true}) {
    {
      OutputFiles files;
      files.create(path("a")).write("new");
      files.createFolder(path("folder"));
      files.add(path("folder/b"), "more");
      EXPECT_EQ(read("a"), "old");
      if (commits) files.commit();
    }
    EXPECT_EQ(output("find . | sort | xargs; cat a"),
              commits ? ". ./a ./folder ./folder/b\nnew" : ". ./a\nold");
  }
}

TEST_F(Files, KeepLinksAndPermissions) {
  output("echo old > real; chmod 640 real; ln -s real link; ln -s absent dangling");
  OutputFiles files;
  files.add(path("link"), "one ");
  files.add(path("dangling"), "two");
  files.commit();
  EXPECT_EQ(output("test -L link -a -L dangling; stat -c %a real; cat real absent"),
            "640\none two");
}

}  // namespace
}  // namespace voxpipe::test
