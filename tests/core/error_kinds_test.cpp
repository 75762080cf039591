#include <stop_token>

#include "support/scratch.hpp"
#include "voxpipe/core/context_scope.hpp"
#include "voxpipe/geometry/image_encode.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"
#include "voxpipe/ops/ops.hpp"
#include "voxpipe/render/render.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"
#include "voxpipe/voxelize/shapes.hpp"

namespace voxpipe::test {
namespace {

class ErrorKinds : public Scratch {
 protected:
  using Job = std::function<void()>;

  /// Expects an Error of this kind, with these words.
  static void expect(ErrorKind kind, std::string_view words, const Job& job) {
    try {
      job();
      ADD_FAILURE() << "no error for: " << words;
    } catch (const Error& error) {
      EXPECT_EQ(error.kind(), kind) << error.what();
      EXPECT_NE(std::string_view(error.what()).find(words), std::string::npos) << error.what();
      // That class would change a program's exit code.
      EXPECT_EQ(dynamic_cast<const OptionError*>(&error), nullptr) << error.what();
    }
  }

  static Job readingMesh(const std::string& bytes) {
    return [=] { readMesh(*ByteSource::fromMemory(bytes), "."); };
  }

  static Job readingTree(const std::string& bytes, const std::string& format) {
    return [=] { drain(readTree(ByteSource::fromMemory(bytes), {.format = format})); };
  }

  static Tree ball(double cellSize = 1) {
    ShapeOptions options;
    options.grid.size = cellSize;
    return collect(voxelize(Sphere{4}, options));
  }

  std::string ballAs(const std::string& name) const {
    saveTree(ball(), path(name));
    return read(name);
  }

  static std::string webpStart() {
    return {"RIFF\x14\0\0\0WEBPVP8L\x08\0\0\0\0\0\0\0\0\0\0\0", 28};
  }
};

TEST_F(ErrorKinds, DamagedOrUnsuitableInputIsInvalidData) {
  constexpr ErrorKind kKind = ErrorKind::kInvalidData;
  expect(kKind, "not a finite number", readingMesh("v 0 0 0\nv 1 0 0\nv 0 1 x\nf 1 2 3\n"));
  expect(kKind, "uses vertex 7", readingMesh("OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 7\n"));
  expect(kKind, "not a colour", readingTree("1 2 3 purple\n", "txt"));
  expect(kKind, "truncated", readingTree(ballAs("a.svt").substr(0, 60), "svt"));
  expect(kKind, "truncated", readingTree(ballAs("a.schem").substr(0, 60), "schem"));
  expect(kKind, "truncated", [] { decodeImage(encodePng(Image(9, 9)).substr(0, 50), "a.png"); });
  expect(kKind, "the grids differ", [] { csg(SetOperation::kUnion, ball(), ball(0.7)); });
}

TEST_F(ErrorKinds, ACallersBadArgumentIsAnInvalidOption) {
  constexpr ErrorKind kKind = ErrorKind::kInvalidOption;
  expect(kKind, "outside the limits", [] { dilate(ball(), -1); });
  expect(kKind, "a direction", [] { extrude(ball(), 6, 1); });
  expect(kKind, "an axis", [] { Orientation::mirror(3); });
  expect(kKind, "needs an operand", [] { csg(SetOperation::kUnion, {}); });
  expect(kKind, "above zero", [] { voxelize(Sphere{-1}); });
  expect(kKind, "a picture's sides", [] {
    RenderOptions options;
    options.width = 0;
    render(ball(), options);
  });
}

TEST_F(ErrorKinds, WhatIsNotReadIsUnsupported) {
  constexpr ErrorKind kKind = ErrorKind::kUnsupported;
  expect(kKind, "not glTF 2", readingMesh(R"({"asset":{"version":"1.0"}})"));
  expect(kKind, "requires the extension",
         readingMesh(R"({"asset":{"version":"2.0"},"extensionsRequired":["EXT_unheard_of"]})"));
  expect(kKind, "5 dimensions", readingMesh("nOFF\n5\n0 0 0\n"));
  expect(kKind, "versions 1 to 3", readingTree(ballAs("a.npy").replace(6, 1, "\x09"), "npy"));
  expect(kKind, "version 9", readingTree(ballAs("a.gox").replace(4, 1, "\x09"), "gox"));
  expect(kKind, "a.gif: cannot decode", [] { decodeImage("GIF89a and so on", "a.gif"); });
}

TEST_F(ErrorKinds, WhatIsTooLargeIsOverALimit) {
  constexpr ErrorKind kKind = ErrorKind::kLimit;
  expect(kKind, "nested deeper", readingMesh(R"({"asset":)" + std::string(100'000, '[')));
  expect(kKind, "coordinate limit", readingTree("2000000000 0 0 ff0000\n", "txt"));
  expect(kKind, "9x9 is over", [] { decodeImage(encodePng(Image(9, 9)), "a.png", 80); });
  expect(kKind, "coordinate limit", [] {
    drain(translate(streamOf(ball()), {kCoordLimit - 1, 0, 0}));
  });
  expect(kKind, "over the limit", [] { voxelize(Sphere{1e6}); });
}

TEST_F(ErrorKinds, AMissingFileIsAFailureOfIo) {
  expect(ErrorKind::kIo, "none.obj", [&] { readMesh(path("none.obj")); });
  expect(ErrorKind::kIo, "none.svt", [&] { loadTree(path("none.svt")); });
}

TEST_F(ErrorKinds, AMissingHelperKeepsItsKindUnderTheFilesName) {
  Context context;
  context.helpers = path("no helpers");
  const ContextScope scope(std::make_shared<const Context>(context));
  expect(ErrorKind::kHelper, "a.webp: cannot decode", [] { decodeImage(webpStart(), "a.webp"); });
  expect(ErrorKind::kHelper, "a.vdb", [&] { saveTree(ball(), path("a.vdb")); });
}

TEST_F(ErrorKinds, CancellingIsNeitherAWarningNorAnotherKind) {
  std::stop_source source;
  Context context;
  context.stop = source.get_token();
  const Tree tree = ball();
  const ContextScope scope(std::make_shared<const Context>(context));

  // The stop comes between finding the material file and reading it.
  MeshReadOptions options;
  options.onDependency = [&](const std::filesystem::path& /*file*/) { source.request_stop(); };
  options.warn = [](const std::string& message) { ADD_FAILURE() << message; };
  expect(ErrorKind::kCancelled, "cancelled", [&] { readMesh(dataFile("toadstool.obj"), options); });
  expect(ErrorKind::kCancelled, "cancelled", [&] { dilate(tree, 1); });
  expect(ErrorKind::kCancelled, "cancelled", [] { encodePngQuickly(Image(512, 512)); });
}

}  // namespace
}  // namespace voxpipe::test
