#include "common/turn_flags.hpp"

#include <cmath>
#include <numbers>

namespace voxpipe::app {
namespace {

Matrix rotationFrom(std::string_view text) {
  const std::size_t axis =
      text.empty() ? std::string_view::npos : std::string_view("xyz").find(text[0]);
  if (axis == std::string_view::npos || text.size() < 2) {
    throw UsageError("it should be an axis and an angle in degrees, such as z30 or x-22.5");
  }
  const double degrees = std::remainder(numberFrom(text.substr(1)), 360);
  const double radians = degrees * (std::numbers::pi / 180);
  Vec2 turned(std::cos(radians), std::sin(radians));
  if (std::fmod(degrees, 90) == 0) turned = glm::round(turned);
  const int u = static_cast<int>(axis + 1) % 3;
  const int v = static_cast<int>(axis + 2) % 3;
  Matrix rotation(1);
  rotation[u][u] = rotation[v][v] = turned.x;
  rotation[u][v] = turned.y;
  rotation[v][u] = -turned.y;
  return rotation;
}

}  // namespace

const Option& addRotateOption(OptionSet& options, Matrix& turn, const std::string& help) {
  Option& rotate =
      options.option("--rotate", "x90|y-45|z22.5...", help,
                     [&turn](const std::string& text) { turn = rotationFrom(text) * turn; });
  rotate.isRepeatable = true;
  return rotate;
}

}  // namespace voxpipe::app
