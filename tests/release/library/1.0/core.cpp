#include <vector>

#include <voxpipe/core/byte_stream.hpp>
#include <voxpipe/core/output_files.hpp>
#include <voxpipe/core/parallel.hpp>
#include <voxpipe/geometry/image.hpp>

#include "answers.hpp"

namespace release {
namespace {

static_assert(std::is_base_of_v<std::runtime_error, Error>);

void answerColors() {
  answer("color", Color{}, Color{1, 2, 3}, Color{1, 2, 3, 4}, Color{} == Color{255, 255, 255});
  answer("color-parse", parseColor("#10a0Ff"), parseColor("102030"), parseColor("f00"));
  answer("color-light", toByte(0.5), toByte(2), toLinear(128), toSrgb(0.5));
  ColorMean mean;
  ColorMean other;
  const Color empty = mean.mean();
  mean.add({255, 0, 0});
  other.add({0, 0, 255, 100}, 3);
  mean.add(other);
  answer("color-mean", empty, mean.mean(), mean.weight());
}

void answerCoords() {
  Coord a{1, -2, 3};
  const Coord b = Coord::all(2) + Coord::along(1, 5) - Coord::along(2);
  a[0] = 9;
  answer("coord", a, b, b[1], -a, a * 3, a & 7, a << 2, a >> 1, a < b, a == b);
  answer("coord-helpers", lowest(a, b), highest(a, b), cornerOffset(6), stepOf(3), kDirectionCount,
         kCoordLimit, inCoordRange(kCoordLimit), inCoordRange(-kCoordLimit));
  Box box;
  const bool wasEmpty = box.empty();
  box.include(a);
  box.include(Box::cube({0, 0, 0}, 2));
  std::vector<Coord> places;
  Box{{0, 0, 0}, {1, 0, 1}}.forEach([&](Coord place) { places.push_back(place); });
  answer("box", wasEmpty, box, box.extent(0), box.contains(b), box & Box::cube({}, 3), box == Box{},
         places);
  answer("vector", toVec3(a), unitOrZero({3, 0, 4}), unitOrZero(Vec3(0)), Vec2(1, 2));

  const Grid grid{0.5, {1, 2, 3}};
  answer("grid", Grid{}.size, Grid{}.origin, grid.toWorld({1, 1, 1}), grid.toGrid({0, 0, 0}),
         grid.isValid(), grid == Grid{}, describe(grid), kDefaultMaxSurface);
  answer("grid-offset", cellOffset(grid, {0.5, Vec3(0)}), cellOffset(grid, {}),
         throwsError([] { validate(Grid{0}); }), throwsError([&] { validate(grid); }));
}

class CountingSink : public ByteSink {
 public:
  void write(std::string_view bytes) override { count += bytes.size(); }
  std::size_t count = 0;
};

void answerBytes(const std::filesystem::path& inputs) {
  const auto memory = ByteSource::fromMemory("abcdefgh");
  const std::string peeked(memory->peek(2));
  const std::string first(memory->read(3));
  const std::uint64_t offset = memory->offset();
  answer("source", memory->name(), memory->size(), peeked, first, offset, memory->readAll(),
         ByteSource::fromMemory("", "named")->name());
  const auto file = ByteSource::openRegularFile(inputs / "gem.obj");
  file->reportTo(ignoreProgress);
  const std::string text = file->readAll();
  answer("source-file", file->size(), checksum(text),
         throwsError([&] { ByteSource::openRegularFile(inputs); }),
         throwsError([] { ByteSource::open("absent"); }));

  MemorySink sink;
  CountingSink counter;
  for (ByteSink* each : std::initializer_list<ByteSink*>{&sink, &counter}) {
    each->write("ab");
    each->endOnFailureWith("!");
    each->write("c");
  }
  answer("sink", sink.bytes(), counter.count);

  OutputFiles().add("abandoned", "x");
  OutputFiles files;
  files.createFolder("made");
  files.create("made/a").write("one");
  files.add("made/b", "two");
  const bool isEarly = std::filesystem::exists("made/a");
  files.commit();
  answer("files", std::filesystem::exists("abandoned"), isEarly,
         ByteSource::open("made/a")->readAll(), ByteSource::open("made/b")->readAll(),
         isOrdinaryOutput("-"), isOrdinaryOutput("made/a"), extensionOf("a.b/c.VOX"));
}

void answerThreads() {
  setThreadCount(1);
  const bool isSingle = isSingleThreaded();
  setThreadCount(2);
  std::vector<std::size_t> squares(5);
  std::vector<std::size_t> ends(3);
  parallelFor(5, [&](std::size_t i) { squares[i] = i * i; });
  parallelForRanges(10, 4, [&](std::size_t begin, std::size_t end) { ends[begin / 4] = end; });
  answer("parallel", isSingle, isSingleThreaded(), squares, ends,
         throwsError([] { parallelFor(3, [](std::size_t) { throw Error("stop"); }); }));
  setThreadCount(0);
  const Warn warn = ignoreWarning;
  const Progress progress = ignoreProgress;
  warn("unheard");
  progress(1);
}

void answerImages(const std::filesystem::path& inputs) {
  Image image(2, 2, {1, 2, 3, 4});
  image.at(1, 0) = {9, 8, 7};
  const std::string png = encodePng(image);
  const Image decoded = decodeImage(png, "png");
  answer("image", Image().width, Image(1, 1).pixels, decoded.at(1, 0), decoded.pixels,
         kMaxImagePixels, throwsError([&] { decodeImage(png, "png", 3); }),
         throwsError([] { decodeImage("nonsense", "png"); }));
  const Image holes = decodeImage(ByteSource::open(inputs / "holes.png")->readAll(), "holes");
  answer("image-file", holes.width, holes.height, checksum(holes.pixels));
}

}  // namespace

void answerCore(const std::filesystem::path& inputs) {
  answerColors();
  answerCoords();
  answerBytes(inputs);
  answerThreads();
  answerImages(inputs);
}

}  // namespace release
