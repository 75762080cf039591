#include "voxpipe/api/operands.hpp"

#include <cmath>

#include "voxpipe/api/detail/mesh_summary.hpp"
#include "voxpipe/api/detail/operand_set.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/option_checks.hpp"
#include "voxpipe/geometry/mesh_transform.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe::api {
namespace {

void moveMesh(Mesh& mesh, const TransformOptions& options) {
  using Placement = TransformOptions::Placement;
  transformMesh(mesh, {options.linear});
  const auto [low, high] = cornersOf(mesh);
  const Vec3 anchor = options.placement == Placement::kKeep       ? Vec3(0)
                      : options.placement == Placement::kToOrigin ? low
                                                                  : (low + high) / 2.0;
  transformMesh(mesh, {.offset = options.by - anchor});
}

/// In world units: how much longer the operation makes each side.
Vec3 growthBy(MorphOperation operation, const MorphOptions& options) {
  const double distance = options.inWorld ? std::max(options.by.value_or(0), 0.0) : 0;
  if (operation == MorphOperation::kExtrude) {
    return toVec3(Coord::along(options.along.value_or(0) / 2)) * distance;
  }
  const bool grows = operation == MorphOperation::kDilate || operation == MorphOperation::kOffset;
  return Vec3(grows ? 2 * distance : 0);
}

MeshRequest suitedTo(const Operand& operand, MeshRequest request) {
  if (!operand.isTree()) request.fitsTree = request.inWorld = true;
  return request;
}

}  // namespace

Voxels toVoxels(Operand operand, const OperandOptions& options, const Context& context) {
  const Job job(context);
  OperandSet set(std::move(operand), options, job);
  return set.finish(set.voxelizeOnly());
}

Grid readGrid(Input file, const Context& context) {
  Context withoutProgress = context;
  withoutProgress.progress = ignoreProgress;
  const OperandOptions options{.needs = {.channels = {}}, .resolution = kExactResolution};
  Operand operand = openOperand(std::move(file), options, withoutProgress);
  if (!operand.isTree()) return toVoxels(std::move(operand), options, withoutProgress).info().grid;
  // Reading to the end also keeps the writer of a pipe from being cut off.
  const Stream stream = std::get<Voxels>(std::move(operand.content)).stream();
  drain(stream);
  return stream->info().grid;
}

Voxels voxelizeFor(Input mesh, OperandOptions options, const Context& context) {
  options.needs.channels.remove(Channel::kSurface);
  if (!options.needs.isMesh) options.needs.axes = Needs::Axes::kUpright;
  const SourceOptions reading = sourceOptionsFor(options, options.needs.channels);
  return toVoxels({readMeshSource(std::move(mesh), reading, context)}, options, context);
}

Voxels makeShapeFor(ShapeSource shape, OperandOptions options, const Context& context) {
  if (!options.needs.isMesh || !std::holds_alternative<Shape>(shape.form)) {
    options.needs.channels.remove(Channel::kSurface);
    std::optional<Grid>& grid = options.source.voxelize.grid;
    if (!grid && !options.resolution) grid = Grid{};
  }
  return toVoxels({std::move(shape)}, options, context);
}

Voxels csg(CsgOperation operation, std::vector<Operand> operands,
           const OperandOptions& operandOptions, const CsgOptions& options,
           const Context& context) {
  validate(operation, options);
  const Job job(context);
  OperandSet set(std::move(operands), operandOptions, job);
  const Extent::Rule rule = operation == CsgOperation::kUnion       ? Extent::Rule::kAll
                            : operation == CsgOperation::kIntersect ? Extent::Rule::kShared
                                                                    : Extent::Rule::kFirst;
  return set.finish(csg(operation, set.voxelize({rule}), options, context));
}

Voxels transform(Operand operand, const OperandOptions& operandOptions, TransformOptions options,
                 const Context& context) {
  if (!operand.isTree()) options.inWorld = true;
  validate(options);
  const Job job(context);
  OperandSet set(std::move(operand), operandOptions, job);
  if (!set.first().isMesh()) return set.finish(transform(set.voxelizeOnly(), options, context));
  moveMesh(std::get<MeshSource>(set.first().content).mesh, options);
  return set.finish(set.voxelizeOnly());
}

Voxels morph(MorphOperation operation, Operand operand, OperandOptions operandOptions,
             MorphOptions options, const Context& context) {
  if (!operand.isTree()) options.inWorld = true;
  validate(operation, options);
  const Job job(context);
  if (!keepsSurface(operation, options)) {
    operandOptions.needs.channels.remove(Channel::kSurface);
    if (!operand.isTree() && operation == MorphOperation::kDilate) {
      job.hint(
          "dilate works on whole cells, so the result is blocks; offset keeps the exact shape");
    }
  }
  OperandSet set(std::move(operand), operandOptions, job);
  return set.finish(morph(operation, set.voxelizeOnly({.growth = growthBy(operation, options)}),
                          options, context));
}

MeshCounts writeMesh(Operand operand, const OperandOptions& operandOptions, const Output& output,
                     MeshRequest request, const Context& context) {
  request = suitedTo(operand, std::move(request));
  validate(request, output.path);
  if (const auto* source = std::get_if<MeshSource>(&operand.content)) {
    const auto count = std::ssize(source->mesh.triangles);
    if (count > 0 && count <= request.triangles) {
      Job(context).hint(
          fmt::format("{}: it has only {} triangles, so the result may be heavier than the source; "
                      "try a smaller --triangles",
                      source->name, count));
    }
  }
  return writeMesh(toVoxels(std::move(operand), operandOptions, context), output, request, context);
}

std::uint64_t countFaces(Operand operand, const OperandOptions& operandOptions, MeshRequest request,
                         const Context& context) {
  request = suitedTo(operand, std::move(request));
  validate(request, std::nullopt);
  return countFaces(toVoxels(std::move(operand), operandOptions, context), request, context);
}

void writeDistances(Operand operand, const OperandOptions& operandOptions, const Output& output,
                    DistanceOptions options, const Context& context) {
  if (!operand.isTree()) options.inWorld = true;
  validate(options, output.path);
  writeDistances(toVoxels(std::move(operand), operandOptions, context), output, options, context);
}

void writePicture(Operand operand, OperandOptions operandOptions, const Output& output,
                  const PictureRequest& request, const Context& context) {
  const bool inWorld = request.inWorld || !operand.isTree();
  RenderOptions options = request.render;
  options.isSmooth = request.isSmooth.value_or(!operand.isTree());
  requireFor("--cut-at", request.cutAt.has_value(), options.cut.has_value(), "--cut");
  if (request.cutAt && !inWorld) {
    requireFor("--cut-at", true, *request.cutAt == std::floor(*request.cutAt),
               "a whole number, or --world");
    requireBetween("--cut-at", *request.cutAt, -kCoordLimit, kCoordLimit - 1);
  }
  if (options.cut) requireBetween("--cut", options.cut->axis, 0, 2);
  if (!options.isSmooth) operandOptions.needs.channels.remove(Channel::kSurface);

  const Job job(context);
  OperandSet set(std::move(operand), operandOptions, job);
  options.isZUp = set.liesAsInSlicer();
  Voxels tree = set.voxelizeOnly();
  if (options.cut && request.cutAt) {
    const Vec3 place(*request.cutAt);
    const double layer =
        std::floor(inWorld ? tree.info().grid.toGrid(place)[options.cut->axis] : place.x);
    options.cut->layer =
        static_cast<std::int32_t>(std::clamp<double>(layer, -kCoordLimit, kCoordLimit - 1));
  }
  writePicture(std::move(tree), output, options, context);
}

Description inspect(Operand operand, const OperandOptions& operandOptions,
                    const InspectOptions& options, const Context& context) {
  const Job job(context);
  OperandSet set(std::move(operand), operandOptions, job);
  if (!set.first().isMesh()) return inspect(set.voxelizeOnly(), options, context);
  requireFor("--octree", options.octree, false, "a tree; put voxelize before voxinfo");

  const Mesh& mesh = std::get<MeshSource>(set.first().content).mesh;
  const auto [summary, area, exactVolume] = surveyMesh(mesh);
  Description description{.mesh = summary};
  if (!options.measure) return description;
  Measures measures{summary.bounds, exactVolume.value_or(0), area};
  if (!exactVolume && !mesh.triangles.empty()) {
    measures.volume =
        inspect(set.voxelizeOnly(), options, context).measures.value_or(Measures{}).volume;
  }
  description.measures = measures;
  return description;
}

}  // namespace voxpipe::api
