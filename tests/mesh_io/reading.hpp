#pragma once

#include "support/cells.hpp"
#include "support/meshes.hpp"
#include "support/scratch.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"

namespace voxpipe::test {

/// Reads meshes from files in the scratch folder, beside a.png: red and green over blue and white.
class Reading : public Scratch {
 protected:
  Reading() {
    Image image(2, 2);
    image.pixels = {kRed, kGreen, kBlue, kWhite};
    write("a.png", encodePng(image));
    options.warn = [this](const std::string& message) { warnings += message + '\n'; };
  }

  Mesh load(std::string_view bytes, const std::string& name = "m.obj") {
    warnings.clear();
    return readMesh(write(name, bytes), options);
  }

  /// On the grid of size 1; expects no warning.
  Cells voxels(std::string_view bytes, const std::string& name = "m.obj") {
    Cells cells = cellsOf(voxelize(load(bytes, name), onUnitGrid()));
    EXPECT_EQ(warnings, "") << bytes.substr(0, 300);
    return cells;
  }

  /// The colours of the cells at z = 0 with x and y from 0 to 3, the top row first.
  static std::string picture(const Cells& cells) {
    const std::map<std::string, char> letters{
        {"ff0000", 'R'}, {"00ff00", 'G'}, {"0000ff", 'B'}, {"ffffff", 'W'}};
    std::string text;
    for (int i = 0; i < 16; ++i) {
      const auto found = cells.find({i % 4, 3 - i / 4, 0});
      const std::string hex = found == cells.end() ? "" : toHex(found->second.color());
      text += hex.empty() ? '.' : letters.contains(hex) ? letters.at(hex) : '?';
    }
    return text;
  }

  void expectRefused(std::string_view bytes, std::string_view words) {
    EXPECT_TRUE(failsWith([&] { load(bytes); }, words)) << bytes.substr(0, 300);
  }

  static constexpr const char* kUpright = "RRGGRRGGBBWWBBWW";
  MeshReadOptions options;
  std::string warnings;
};

}  // namespace voxpipe::test
