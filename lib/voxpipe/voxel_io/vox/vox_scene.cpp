#include "voxpipe/voxel_io/vox/vox_scene.hpp"

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"
#include "voxpipe/voxel_io/vox/vox_chunks.hpp"

namespace voxpipe::vox {
namespace {

constexpr int kMaxSceneDepth = 1024;
constexpr std::size_t kMaxVisits = std::size_t{1} << 20;

/// Reads `count` keys of an animation, each by `readKey(reader)`, which returns what it holds and
/// its dictionary. The lowest frame number counts, wherever it is listed.
template <class Read>
auto readFirstKey(BinaryReader& reader, bool& isAnimated, const Read& readKey) {
  const auto count = reader.read<std::uint32_t>();
  isAnimated |= count > 1;
  std::optional<decltype(readKey(reader))> first;
  const auto numberOf = [](auto& key) { return parseInteger(trim(key.second["_f"])).value_or(0); };
  for (std::uint32_t i = 0; i < count && (i == 0 || reader.remaining() > 0); ++i) {
    auto key = readKey(reader);
    if (!first || numberOf(key) < numberOf(*first)) first = std::move(key);
  }
  return first;
}

Transform transformOf(Dictionary frame, const BinaryReader& reader) {
  Transform transform;
  if (std::string_view words = frame["_t"]; !words.empty()) {
    for (std::int64_t& part : transform.move) {
      const std::optional<std::int64_t> number = parseInteger(takeWord(words));
      if (!number || *number < INT32_MIN || *number > INT32_MAX) {
        reader.fail(fmt::format("{} is not a translation", excerpt(frame["_t"])));
      }
      part = *number;
    }
  }
  if (!frame["_r"].empty()) {
    const auto code = static_cast<int>(parseInteger(trim(frame["_r"])).value_or(0) & 0x7f);
    const int first = code & 3;
    const int second = code >> 2 & 3;
    if (first == second || first == 3 || second == 3) {
      reader.fail(fmt::format("{} is not a rotation", excerpt(frame["_r"])));
    }
    transform.columns = {first, second, 3 - first - second};
    for (int row = 0; row < 3; ++row) transform.signs[row] = (code >> (4 + row) & 1) != 0 ? -1 : 1;
  }
  return transform;
}

}  // namespace

Transform Transform::operator*(const Transform& child) const {
  Transform both;
  for (int row = 0; row < 3; ++row) {
    both.columns[row] = child.columns[columns[row]];
    both.signs[row] = signs[row] * child.signs[columns[row]];
    both.move[row] = signs[row] * child.move[columns[row]] + move[row];
  }
  return both;
}

Point Transform::operator()(Coord cell) const {
  Point world = move;
  for (int row = 0; row < 3; ++row) {
    world[row] += signs[row] > 0 ? cell[columns[row]] : -1 - cell[columns[row]];
  }
  return world;
}

void Scene::addChunk(std::string_view id, BinaryReader content) {
  if (id != "nTRN" && id != "nGRP" && id != "nSHP" && id != "LAYR") return;
  Node node;
  node.offset = content.offset();
  const auto number = content.read<std::int32_t>();
  Dictionary attributes = readDictionary(content);
  node.isHidden = attributes["_hidden"] == "1";
  if (id == "LAYR") {
    if (node.isHidden && number >= 0) hiddenLayers_.insert(number);
    return;
  }

  if (id == "nTRN") {
    node.children = {content.read<std::int32_t>()};
    content.take(4);
    node.layer = content.read<std::int32_t>();
    node.name = attributes["_name"];
    const auto key = readFirstKey(content, isAnimated_, [](BinaryReader& reader) {
      return std::pair(0, readDictionary(reader));
    });
    if (key) node.transform = transformOf(key->second, content);
  } else if (id == "nGRP") {
    for (auto count = content.read<std::uint32_t>(); count > 0; --count) {
      node.children.push_back(content.read<std::int32_t>());
    }
  } else {
    const auto key = readFirstKey(content, isAnimated_, [](BinaryReader& reader) {
      const auto model = reader.read<std::int32_t>();
      return std::pair(model, reader.remaining() > 0 ? readDictionary(reader) : Dictionary());
    });
    if (key) node.model = key->first;
  }
  if (number == 0) grid_ = parseGridNote(attributes[kGridKey]);
  nodes_[number] = std::move(node);
}

const Scene::Node& Scene::nodeAt(std::int32_t id, std::uint64_t offset) const {
  const auto found = nodes_.find(id);
  if (found == nodes_.end()) {
    failAtOffset(name_, offset, fmt::format("the scene has no node {}", id));
  }
  return found->second;
}

void Scene::walk(const Node& node, const Transform& parent, std::string_view part, int depth,
                 Walk& state) const {
  if (depth > kMaxSceneDepth) {
    failAtOffset(name_, node.offset,
                 fmt::format("the scene has a cycle, or is nested deeper than the limit of {}",
                             kMaxSceneDepth),
                 ErrorKind::kLimit);
  }
  if (++state.visits > kMaxVisits) {
    failAtOffset(name_, node.offset,
                 fmt::format("the scene is over the limit of {} placed nodes", kMaxVisits),
                 ErrorKind::kLimit);
  }
  if (node.isHidden || hiddenLayers_.contains(node.layer)) {
    state.hasHidden = true;
    return;
  }
  if (!node.name.empty()) part = node.name;
  const Transform transform = parent * node.transform;
  if (node.model) state.placements.push_back({*node.model, transform, node.offset, part});
  for (const std::int32_t child : node.children) {
    walk(nodeAt(child, node.offset), transform, part, depth + 1, state);
  }
}

Scene::Walk Scene::walk() const {
  Walk state;
  walk(nodeAt(0, nodes_.begin()->second.offset), {}, {}, 1, state);
  return state;
}

}  // namespace voxpipe::vox
