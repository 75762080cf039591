#include "voxpipe/voxel_io/vox/vox_palette.hpp"

#include <algorithm>
#include <cmath>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"
#include "voxpipe/voxel_io/vox/vox_chunks.hpp"

namespace voxpipe::vox {
namespace {

/// Wholly clear glass is still seen there by its refraction, which a plain blend lacks.
constexpr double kLeastOpacity = 0.05;
/// A slot has one type, and a fainter glow than this gives way to glass or metal.
constexpr float kPlainGlow = 0.1F;
/// A lamp's light is its colour times _emit times 2 to the power of _flux.
constexpr int kMostFlux = 4;

std::array<double, 3> linearChannelsOf(Color color) {
  return {toLinear(color.r), toLinear(color.g), toLinear(color.b)};
}

/// Keys of an earlier type stay in the file, so only those of the present one count.
MaterialProperties propertiesFrom(Dictionary keys, Color color) {
  const auto first = [&](std::initializer_list<std::string_view> names, double fallback,
                         double most = 1) {
    for (const std::string_view name : names) {
      if (const auto number = parseLocalNumber(trim(keys[name]))) {
        return std::clamp(*number, 0.0, most);
      }
    }
    return fallback;
  };
  const std::string_view type = keys["_type"];
  MaterialProperties properties;
  if (type == "_metal" || type == "_glass" || type == "_blend" || type == "_plastic") {
    properties.roughness = static_cast<float>(first({"_rough"}, 0.1));
  }
  if (type == "_metal") properties.metal = static_cast<float>(first({"_metal", "_weight"}, 0));
  if (type == "_blend") properties.metal = static_cast<float>(first({"_metal"}, 0));
  const double clear = type == "_glass"   ? first({"_trans", "_alpha", "_weight"}, 0)
                       : type == "_blend" ? first({"_trans", "_alpha"}, 0)
                       : type == "_media" ? 0.5
                                          : 0;
  properties.opacity = static_cast<float>(std::max(1 - clear, kLeastOpacity));
  if (type != "_emit") return properties;

  const auto flux = static_cast<int>(std::lround(first({"_flux"}, 0, kMostFlux)));
  const double strength = std::ldexp(first({"_emit", "_weight"}, 0), flux);
  std::ranges::transform(linearChannelsOf(color), properties.emission.begin(),
                         [&](double part) { return static_cast<float>(part * strength); });
  return properties;
}

std::map<std::string, std::string> keysFor(const MaterialProperties& properties, Color color) {
  const auto text = [](double number) {
    return fmt::format("{:g}", std::round(number * 1e4) / 1e4);
  };
  const float glow = std::ranges::max(properties.emission);
  if (glow >= kPlainGlow || (glow > 0 && properties.opacity == 1 && properties.metal == 0)) {
    const double strength = glow / std::max(std::ranges::max(linearChannelsOf(color)), 1e-3);
    int flux = 0;
    while (flux < kMostFlux && strength > 1.0001 * (1 << flux)) ++flux;
    return {{"_type", "_emit"},
            {"_emit", text(std::min(strength / (1 << flux), 1.0))},
            {"_flux", text(flux)}};
  }
  std::map<std::string, std::string> keys{
      {"_rough", text(properties.roughness)}, {"_ri", "1.3"}, {"_ior", "0.3"}};
  keys["_type"] = properties.opacity == 1 ? "_metal" : properties.metal == 0 ? "_glass" : "_blend";
  if (keys["_type"] != "_glass") keys["_metal"] = text(properties.metal);
  if (properties.opacity < 1) keys["_trans"] = keys["_alpha"] = text(1 - properties.opacity);
  return keys;
}

}  // namespace

/// A cube of six levels running down from white, then ramps of red, green, blue and grey over the
/// levels that the cube lacks.
SlotTable::SlotTable() {
  const auto level = [](int step) { return static_cast<std::uint8_t>(255 - 51 * (step % 6)); };
  for (int k = 0; k < 215; ++k) entries_[k] = {level(k / 36), level(k / 6), level(k)};
  for (int k = 0; k < 10; ++k) {
    const auto part = static_cast<std::uint8_t>(17 * (14 - k - k / 2));
    entries_[215 + k] = {part, 0, 0};
    entries_[225 + k] = {0, part, 0};
    entries_[235 + k] = {0, 0, part};
    entries_[245 + k] = {part, part, part};
  }
  entries_.back() = {0, 0, 0};
}

SlotTable::SlotTable(std::string_view chunks) : SlotTable() {
  BinaryReader reader(chunks, "the tree's MagicaVoxel palette");
  forEachChunk(reader, [&](std::string_view id, BinaryReader content) { addChunk(id, content); });
}

bool SlotTable::addChunk(std::string_view id, BinaryReader content) {
  if (id == "RGBA") {
    for (int i = 0; i < kSlots; ++i) entries_[i] = content.read<Color>();
    if (content.remaining() >= sizeof(Color)) entries_.back() = content.read<Color>();
  } else if (id == "MATL" && content.remaining() >= sizeof(std::int32_t)) {
    const std::string_view bytes = content.take(content.remaining());
    materials_[fromBytes<std::int32_t>(bytes)] = bytes;
  } else if (id == "IMAP" || id == "NOTE" || id == "MATT") {
    others_ += chunk(id, content.take(content.remaining()));
  } else {
    return false;
  }
  return true;
}

std::string SlotTable::chunks() const {
  std::string bytes = chunk("RGBA", bytesOf(entries_));
  for (const auto& entry : materials_) bytes += chunk("MATL", entry.second);
  return bytes + others_;
}

Color SlotTable::colorOf(int slot) const { return opaque(entries_[slot - 1]); }

MaterialProperties SlotTable::propertiesOf(int slot) const {
  const auto found = materials_.find(slot);
  if (found == materials_.end()) return {};
  try {
    BinaryReader content(found->second, "");
    content.take(sizeof(std::int32_t));
    return propertiesFrom(readDictionary(content), colorOf(slot));
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kCancelled) throw;
    return {};
  }
}

void SlotTable::set(int slot, Color color, const MaterialProperties& properties) {
  entries_[slot - 1] = color;
  materials_.erase(slot);
  if (properties != MaterialProperties{}) {
    materials_[slot] = integers(slot) + dictionary(keysFor(properties, color));
  }
}

}  // namespace voxpipe::vox
