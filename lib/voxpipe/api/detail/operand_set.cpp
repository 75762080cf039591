#include "voxpipe/api/detail/operand_set.hpp"

#include <algorithm>

#include "voxpipe/api/detail/source_steps.hpp"
#include "voxpipe/core/file_formats.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/option_checks.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/geometry/mesh_transform.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxelize/raster/fitting.hpp"

namespace voxpipe::api {
namespace {

/// In cells: an operand is voxelized this far beyond the result's bounds, so that the place where
/// it is cut off has no effect. A wire or a sheet reaches up to two cells past its own bounds.
constexpr double kClippingMargin = 6;

std::vector<Operand> listOf(Operand only) {
  std::vector<Operand> list;
  list.push_back(std::move(only));
  return list;
}

Voxels turnedAboutX(Voxels tree, double degrees, const Context& context) {
  return transform(std::move(tree), {.linear = rotation(0, degrees), .inWorld = true}, context);
}

/// Nothing for a picture whose size follows from the grid.
std::optional<WorldBox> boundsOfShape(const ShapeSource& shape) {
  if (const auto* solid = std::get_if<Shape>(&shape.form)) return boundsOf(*solid, shape.options);
  const auto* map = std::get_if<ShapeSource::HeightMap>(&shape.form);
  if (map == nullptr || !map->options.size) return std::nullopt;
  const Vec3 size = *map->options.size;
  const Vec3 low = shape.options.centre - Vec3(size.x, 0, size.z) / 2.0;
  return WorldBox{low, low + size};
}

/// The bounds of a tree take a pass over it, so they are found only with `readsTrees`.
std::optional<WorldBox> boundsOfOperand(Operand& operand, bool readsTrees) {
  if (const auto* shape = std::get_if<ShapeSource>(&operand.content)) return boundsOfShape(*shape);
  if (const auto* source = std::get_if<MeshSource>(&operand.content)) {
    const auto [low, high] = cornersOf(source->mesh);
    return WorldBox{low, high};
  }
  if (!readsTrees) return std::nullopt;
  const Tree tree = std::get<Voxels>(operand.content).copy().collect();
  const Box cells = boundsOf(tree);
  if (cells.empty()) return std::nullopt;
  const Grid& grid = tree.info().grid;
  return WorldBox{grid.toWorld(toVec3(cells.min)), grid.toWorld(toVec3(cells.max) + 1.0)};
}

std::string namesOf(ChannelSet channels) {
  std::vector<std::string> names;
  for (const Channel channel : kChannels) {
    if (channels.has(channel)) names.emplace_back(nameOf(channel));
  }
  return names.empty() ? "none" : joined(names, ", ");
}

/// The channels that the user asked for, and those that are needed. Colour takes both.
ChannelSet channelsWith(ChannelSet asked, ChannelSet needed) {
  ChannelSet channels = asked | needed;
  if (!asked.has(Channel::kColor) || !needed.has(Channel::kColor)) channels.remove(Channel::kColor);
  return channels;
}

}  // namespace

SourceOptions sourceOptionsFor(const OperandOptions& options, ChannelSet needed) {
  SourceOptions source = options.source;
  source.isZUp = false;
  source.voxelize.channels = channelsWith(source.voxelize.channels, needed);
  return source;
}

OperandSet::OperandSet(Operand only, const OperandOptions& options, const Job& job)
    : OperandSet(listOf(std::move(only)), options, job) {}

OperandSet::OperandSet(std::vector<Operand> operands, const OperandOptions& options, const Job& job)
    : operands_(std::move(operands)), options_(options), job_(job) {
  if (operands_.empty()) throw OptionError("there must be an operand");
  if (options.resolution) requireBetween("--resolution", *options.resolution, 1, kMaxResolution);
  if (std::ranges::any_of(operands_, &Operand::isMesh)) {
    turnMeshes();
  } else if (options.up == Up::kZ) {
    for (Operand& operand : operands_) {
      if (auto* tree = std::get_if<Voxels>(&operand.content)) {
        *tree = turnedAboutX(std::move(*tree), -90, job.context());
      }
    }
  }
}

void OperandSet::turnMeshes() {
  std::vector<MeshSource*> meshes;
  for (Operand& operand : operands_) {
    if (operand.isMesh()) meshes.push_back(&std::get<MeshSource>(operand.content));
  }
  const auto wasTurned = [](const MeshSource* source) {
    return fileFormat(source->format).has(FileFormat::kTurnedByReader);
  };
  const auto isForSlicers = [](const MeshSource* source) {
    return fileFormat(source->format).has(FileFormat::kForSlicers);
  };
  const bool areParts = std::ranges::all_of(meshes, isForSlicers);
  const bool keepsOwnAxes =
      areParts && options_.needs.axes != Needs::Axes::kUpright && options_.up != Up::kY;
  liesAsInSlicer_ = keepsOwnAxes && (options_.needs.axes == Needs::Axes::kSlicer || !options_.up);

  for (MeshSource* source : meshes) {
    if (keepsOwnAxes && wasTurned(source)) transformMesh(source->mesh, {rotation(0, 90)});
    if (!liesAsInSlicer_ && options_.up == Up::kZ) turnZUpToYUp(source->mesh);
  }
  if (liesAsInSlicer_) {
    job_.context().note("axes: nothing is turned, since all meshes are for a slicer");
  }
  const bool isForPrinting = options_.needs.isMesh && options_.needs.axes == Needs::Axes::kSlicer;
  if (isForPrinting && options_.outputUp == Up::kY && !options_.up &&
      fileFormat(meshes[0]->format).has(FileFormat::kReadUpright)) {
    job_.hint(meshes[0]->name +
              ": it has y up and a slicer has z up; --output-up z stands it on the bed");
  }
  if (areParts && !keepsOwnAxes && std::ranges::any_of(meshes, wasTurned) &&
      !std::ranges::all_of(meshes, wasTurned)) {
    job_.hint(
        "for this output a 3MF is turned upright and an STL is not, so they do not line up; write "
        ".stl or .svt first");
  }
}

ChannelSet OperandSet::neededChannels() const {
  ChannelSet channels = options_.needs.channels;
  // The result looks as its first operand does, and a surface would round off that one's blocks.
  const auto* tree = std::get_if<Voxels>(&operands_[0].content);
  if (tree != nullptr && !tree->info().channels.has(Channel::kSurface)) {
    channels.remove(Channel::kSurface);
  }
  return channels;
}

std::optional<WorldBox> OperandSet::boundsOfResult(Extent::Rule rule) {
  std::optional<WorldBox> bounds;
  for (Operand& operand :
       std::span(operands_).first(rule == Extent::Rule::kFirst ? 1 : operands_.size())) {
    const std::optional<WorldBox> own = boundsOfOperand(operand, options_.resolution.has_value());
    if (!own) continue;
    if (!bounds) bounds = own;
    if (rule == Extent::Rule::kAll) {
      bounds = {glm::min(bounds->low, own->low), glm::max(bounds->high, own->high)};
      continue;
    }
    // If the operands share no room, the result is empty on any grid.
    const WorldBox shared{glm::max(bounds->low, own->low), glm::min(bounds->high, own->high)};
    if (glm::all(glm::lessThan(shared.low, shared.high))) bounds = shared;
  }
  return bounds;
}

void OperandSet::noteResolution(int resolution) const {
  job_.context().note(fmt::format("grid: {} cells along the longest side", resolution));
}

Grid OperandSet::chooseGrid(const Extent& extent, const std::optional<WorldBox>& bounds,
                            int resolution) const {
  const VoxelizeOptions& given = options_.source.voxelize;
  if (given.grid) return *given.grid;
  const auto firstTree = std::ranges::find_if(operands_, &Operand::isTree);
  if (firstTree != operands_.end() && !(options_.resolution && bounds)) {
    const auto& tree = std::get<Voxels>(firstTree->content);
    if (!std::ranges::all_of(operands_, &Operand::isTree)) {
      job_.context().note("grid: that of " + tree.name());
    }
    return tree.info().grid;
  }
  if (!bounds) return Grid{};

  noteResolution(resolution);
  // The origin stays at the operands' own corner, so their outer faces lie in planes of the grid.
  return voxpipe::chooseGrid({bounds->low, bounds->high + extent.growth},
                             {.resolution = resolution, .bounds = given.bounds});
}

std::vector<Voxels> OperandSet::voxelize(const Extent& extent) {
  const ChannelSet needed = neededChannels();
  const bool isExact = needed.has(Channel::kSurface) || needed.has(Channel::kVertex);
  SourceOptions source = sourceOptionsFor(options_, needed);
  VoxelizeOptions& voxelizing = source.voxelize;
  voxelizing.resolution =
      options_.resolution.value_or(isExact ? kExactResolution : kBlockResolution);
  // The voxelizer fits a lone mesh itself, since it knows which faces are invisible.
  const bool isLoneMesh =
      operands_.size() == 1 && operands_[0].isMesh() && extent.growth == Vec3(0);
  const std::optional<WorldBox> bounds = isLoneMesh ? std::nullopt : boundsOfResult(extent.rule);
  if (!isLoneMesh) voxelizing.grid = chooseGrid(extent, bounds, voxelizing.resolution);
  if (isLoneMesh && !voxelizing.grid) noteResolution(voxelizing.resolution);
  const bool movesTrees = options_.source.voxelize.grid || options_.resolution;

  std::vector<Voxels> trees;
  Context context = job_.context();
  for (Operand& operand : operands_) {
    std::optional<WorldBox> part;
    const bool isCutter = extent.rule == Extent::Rule::kFirst && !trees.empty();
    if (bounds && voxelizing.grid && (isCutter || extent.rule == Extent::Rule::kShared)) {
      const double margin = kClippingMargin * voxelizing.grid->size;
      part = {bounds->low - margin, bounds->high + margin};
    }
    if (auto* mesh = std::get_if<MeshSource>(&operand.content)) {
      context.note(fmt::format("{}: channels: {}", mesh->name, namesOf(voxelizing.channels)));
      voxelizing.bounds = options_.source.voxelize.bounds ? options_.source.voxelize.bounds : part;
      trees.push_back(voxelizeSource(std::move(*mesh), source,
                                     part ? IfEmpty::kSayNothing : IfEmpty::kWarn, context));
    } else if (auto* shape = std::get_if<ShapeSource>(&operand.content)) {
      shape->options.grid = voxelizing.grid.value_or(Grid{});
      shape->options.channels = channelsWith(shape->options.channels, needed);
      shape->options.channels.remove(Channel::kMaterial);
      shape->options.needed = part;
      context.note(fmt::format("{}: {}; channels: {}", shape->name, describe(shape->options.grid),
                               namesOf(shape->options.channels)));
      trees.push_back(makeShape(*shape, context));
    } else {
      Voxels& tree = trees.emplace_back(std::get<Voxels>(std::move(operand.content)));
      if (movesTrees && voxelizing.grid && tree.info().grid != *voxelizing.grid) {
        tree = resample(std::move(tree), *voxelizing.grid, voxelizing.maxSurface, context);
      }
    }
    // The operands are read side by side, and the first one drives the bar.
    context.progress = ignoreProgress;
  }
  return trees;
}

Voxels OperandSet::finish(Voxels result) const {
  if (options_.outputUp == Up::kY) return result;
  if (!liesAsInSlicer_) return turnedAboutX(std::move(result), 90, job_.context());
  job_.hint(
      "an STL or 3MF file is taken to have z up already, so nothing is turned; if it has y up, add "
      "--up y");
  return result;
}

}  // namespace voxpipe::api
