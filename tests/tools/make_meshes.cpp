// Writes the meshes that the project makes for itself: the sample in data/, and the benchmark's.

#include <cmath>
#include <functional>
#include <iterator>
#include <map>
#include <numbers>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/output_files.hpp"
#include "voxpipe/core/vector.hpp"
#include "voxpipe/geometry/image.hpp"

namespace {

using namespace voxpipe;
constexpr double kTurn = 2 * std::numbers::pi;

class Obj {
 public:
  template <class... Parts>
  void line(fmt::format_string<Parts...> form, Parts&&... parts) {
    fmt::format_to(std::back_inserter(text_), form, std::forward<Parts>(parts)...);
    text_ += '\n';
  }
  void vertex(const Vec3& p) { line("v {:.6f} {:.6f} {:.6f}", p.x, p.y, p.z); }
  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

/// Radius and height, from the middle of the base to the top of the cap.
constexpr std::array<Vec2, 25> kProfile{
    {{0, 0},       {0.62, 0},    {0.7, 0.03},  {0.66, 0.09}, {0.5, 0.15},
     {0.33, 0.18}, {0.34, 0.3},  {0.29, 0.5},  {0.24, 0.72}, {0.32, 0.74},
     {0.31, 0.8},  {0.22, 0.9},  {0.22, 1.08}, {0.3, 1.16},  {0.6, 1.14},
     {0.92, 1.04}, {1, 1.07},    {1, 1.16},    {0.95, 1.3},  {0.85, 1.45},
     {0.71, 1.58}, {0.55, 1.68}, {0.37, 1.75}, {0.19, 1.79}, {0, 1.8}}};
constexpr int kLastRing = kProfile.size() - 1;

Color paint(double around, double ring) {
  if (ring < 5) {
    return std::sin(around * 23 * kTurn) * std::sin(ring * 9) > 0.3 ? Color{104, 160, 66}
                                                                    : Color{78, 134, 56};
  }
  if (ring < 13) return ring > 8 && ring < 10.5 ? Color{250, 244, 226} : Color{232, 216, 184};
  if (ring < 15.5) {
    return std::sin(around * 32 * kTurn) > 0 ? Color{214, 186, 146} : Color{168, 136, 102};
  }
  const int below = std::min(static_cast<int>(ring), kLastRing - 1);
  const Vec2 at = glm::mix(kProfile[below], kProfile[below + 1], ring - below);
  const Vec3 point = glm::normalize(
      Vec3(at.x * std::sin(around * kTurn), at.y - 0.95, at.x * std::cos(around * kTurn)));
  for (int spot = 0; spot < 22; ++spot) {
    const double height = 0.99 - spot * 0.031;
    const Vec3 centre =
        Vec3(std::sin(spot * 2.4), 0, std::cos(spot * 2.4)) * std::sqrt(1 - height * height) +
        Vec3(0, height, 0);
    if (glm::distance(point, centre) < 0.09 + 0.02 * (spot % 3)) return {252, 246, 232};
  }
  return {static_cast<std::uint8_t>(226 - 4 * static_cast<int>(ring - 15)), 48, 36};
}

void toadstool(Obj& obj, OutputFiles& files) {
  constexpr int kSteps = 32;
  obj.line(
      "# A toadstool, made by tests/tools/make_meshes.cpp\nmtllib toadstool.mtl\nusemtl toadstool");
  for (const Vec2 at : kProfile) {
    for (int step = 0; step < kSteps; ++step) {
      const double x = at.x * std::sin(step * kTurn / kSteps);
      const double lean = 0.1 * at.y;
      obj.vertex({x * std::cos(lean) + lean * at.y * 0.5 + 0.0, at.y - x * std::sin(lean),
                  at.x * std::cos(step * kTurn / kSteps) + 0.0});
    }
  }
  for (int ring = 0; ring <= kLastRing; ++ring) {
    for (int step = 0; step <= kSteps; ++step) {
      obj.line("vt {:g} {:g}", 1.0 * step / kSteps, 1.0 * ring / kLastRing);
    }
  }
  const auto corner = [](int ring, int step) {
    return fmt::format(" {}/{}", ring * kSteps + step % kSteps + 1, ring * (kSteps + 1) + step + 1);
  };
  for (int ring = 0; ring < kLastRing; ++ring) {
    for (int step = 0; step < kSteps; ++step) {
      obj.line("f{}{}{}{}", corner(ring, step), ring > 0 ? corner(ring, step + 1) : "",
               corner(ring + 1, step + 1), ring + 1 < kLastRing ? corner(ring + 1, step) : "");
    }
  }
  Image image(512, 256);
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      image.at(x, y) = paint((x + 0.5) / image.width, (1 - (y + 0.5) / image.height) * kLastRing);
    }
  }
  files.add("toadstool.png", encodePng(image));
  files.add("toadstool.mtl", "newmtl toadstool\nKd 0.8 0.3 0.2\nmap_Kd toadstool.png\n");
}

/// A bumpy ring of five million triangles.
void dense(Obj& obj) {
  constexpr int kAround = 2500;
  constexpr int kAcross = 1000;
  for (int i = 0; i < kAround * kAcross; ++i) {
    const int ring = i / kAcross;
    const double u = ring * kTurn / kAround;
    const double v = i % kAcross * kTurn / kAcross;
    const double tube = 0.4 + 0.03 * std::sin(9 * u) * std::sin(7 * v);
    obj.vertex({(1 + tube * std::cos(v)) * std::sin(u), tube * std::sin(v),
                (1 + tube * std::cos(v)) * std::cos(u)});
  }
  const auto at = [](int i, int j) { return i % kAround * kAcross + j % kAcross + 1; };
  for (int i = 0; i < kAround; ++i) {
    for (int j = 0; j < kAcross; ++j) {
      obj.line("f {0} {1} {2}\nf {0} {2} {3}", at(i, j), at(i + 1, j), at(i + 1, j + 1),
               at(i, j + 1));
    }
  }
}

void tetrahedron(Obj& obj, const std::array<Vec3, 4>& corners) {
  for (const Vec3& corner : corners) obj.vertex(corner);
  obj.line("f -4 -2 -3\nf -4 -3 -1\nf -3 -2 -1\nf -2 -4 -1");
}

void slivers(Obj& obj) {
  for (int i = 0; i < 2000; ++i) {
    const Vec3 from(std::sin(i * 1.7), std::sin(i * 2.3), -1);
    tetrahedron(obj, {from, from + Vec3(0.001, 0, 0), from + Vec3(0, 0.001, 0),
                      Vec3(std::sin(i * 3.1), std::sin(i * 0.7), 1)});
  }
}

void pair(Obj& obj, double apart) {
  for (const Vec3 at : {Vec3(0), Vec3(apart)}) {
    tetrahedron(obj, {at, at + Vec3(30, 1, 2), at + Vec3(3, 30, 1), at + Vec3(2, 3, 30)});
  }
}

void polygon(Obj& obj, int corners) {
  std::string face = "f";
  for (int i = 0; i < corners; ++i) {
    const double radius = 1 - 20.0 * (i % 2) / corners + 0.2 * std::sin(5 * i * kTurn / corners);
    obj.vertex({radius * std::cos(i * kTurn / corners), radius * std::sin(i * kTurn / corners), 0});
    face += fmt::format(" {}", i + 1);
  }
  obj.line("{}", face);
}

void materials(Obj& obj, OutputFiles& files, const std::string& name, int count) {
  Obj library;
  obj.line("mtllib {}.mtl", name);
  for (int i = 0; i < count; ++i) {
    library.line("newmtl m{}\nKd {:g} {:g} 0.5", i, i % 256 / 255.0, i / 256 % 256 / 255.0);
    obj.line("usemtl m{}", i);
    const Vec3 at = Vec3(i % 47, i / 47 % 47, i / 2209 % 47) * 2.0;
    tetrahedron(obj, {at, at + Vec3(1, 0, 0), at + Vec3(0, 1, 0), at + Vec3(0, 0, 1)});
  }
  files.add(name + ".mtl", library.text());
}

/// Coloured points all over a ball, in no order of place, as binary PLY and as XYZ.
void cloud(OutputFiles& files, const std::string& name, int count) {
  ByteSink& ply = files.create(name + ".ply");
  ByteSink& xyz = files.create(name + ".xyz");
  ply.write(fmt::format("ply\nformat binary_little_endian 1.0\nelement vertex {}\n", count));
  for (const char* property :
       {"float x", "float y", "float z", "uchar red", "uchar green", "uchar blue"}) {
    ply.write(fmt::format("property {}\n", property));
  }
  ply.write("end_header\n");
  for (int i = 0; i < count; ++i) {
    const double y = 2 * std::fmod(i * std::numbers::sqrt2, 1) - 1;
    const double angle = kTurn * std::fmod(i * std::numbers::phi, 1);
    const glm::vec3 p(std::sqrt(1 - y * y) * std::cos(angle), y,
                      std::sqrt(1 - y * y) * std::sin(angle));
    const std::array color{toByte(p.x), toByte(p.y), toByte(p.z)};
    ply.write(bytesOf(p));
    ply.write(bytesOf(color));
    xyz.write(fmt::format("{:.5f} {:.5f} {:.5f} {} {} {}\n", p.x, p.y, p.z, color[0], color[1],
                          color[2]));
  }
}

}  // namespace

int main(int argc, char** argv) {
  for (const std::string& name : std::vector<std::string>(argv + 1, argv + argc)) {
    OutputFiles files;
    Obj obj;
    const std::map<std::string, std::function<void()>> makers{
        {"toadstool", [&] { toadstool(obj, files); }},
        {"dense", [&] { dense(obj); }},
        {"huge",
         [&] {
           tetrahedron(obj, {Vec3(0), Vec3(1, 0.9, 0.1), Vec3(0.05, 1, 0.95), Vec3(0.93, 0.1, 1)});
         }},
        {"slivers", [&] { slivers(obj); }},
        {"near", [&] { pair(obj, 100); }},
        {"far", [&] { pair(obj, 1e6); }},
        {"corners4", [&] { polygon(obj, 10'000); }},
        {"corners5", [&] { polygon(obj, 100'000); }},
        {"materials4", [&] { materials(obj, files, name, 10'000); }},
        {"materials5", [&] { materials(obj, files, name, 100'000); }},
        {"points6", [&] { cloud(files, name, 1'000'000); }},
        {"points7", [&] { cloud(files, name, 10'000'000); }},
    };
    makers.at(name)();
    if (!obj.text().empty()) files.add(name + ".obj", obj.text());
    files.commit();
  }
}
