#include "common/turn_flags.hpp"

namespace voxpipe::app {
namespace {

glm::dmat3 rotationFrom(std::string_view text) {
  const std::size_t axis =
      text.empty() ? std::string_view::npos : std::string_view("xyz").find(text[0]);
  if (axis == std::string_view::npos || text.size() < 2) {
    throw OptionError("it should be an axis and an angle in degrees, such as z30 or x-22.5");
  }
  return api::rotation(static_cast<int>(axis), numberFrom(text.substr(1)));
}

}  // namespace

const Option& addRotateOption(OptionSet& options, glm::dmat3& turn, const std::string& help) {
  Option& rotate =
      options.option("--rotate", "x90|y-45|z22.5...", help,
                     [&turn](const std::string& text) { turn = rotationFrom(text) * turn; });
  rotate.isRepeatable = true;
  return rotate;
}

void addTurnOptions(OptionSet& options, glm::dmat3& turn) {
  addRotateOption(options, turn,
                  "Turn counter-clockwise about an axis, by degrees; may be repeated.");
  const std::vector<std::string> axes{"x", "y", "z"};
  Option& mirror =
      options.option("--mirror", "x|y|z", "Reverse an axis; may be repeated.",
                     [&turn, axes](const std::string& text) {
                       turn = api::mirror(static_cast<int>(choiceFrom(text, axes))) * turn;
                     });
  mirror.choices = axes;
  mirror.isRepeatable = true;
  options.option("--scale", "F", "Make the model F times as large, in cells of the same size.",
                 [&turn](const std::string& text) {
                   const double factor = positiveFrom(text);
                   if (factor < 1e-6 || factor > 1e6) {
                     throw OptionError("it must be from 1e-6 to 1e6");
                   }
                   turn *= factor;
                 });
}

}  // namespace voxpipe::app
