#include "voxpipe/api/detail/job.hpp"
#include "voxpipe/api/sources.hpp"
#include "voxpipe/core/option_checks.hpp"
#include "voxpipe/voxelize/shapes/terrain.hpp"

namespace voxpipe::api {
namespace {

ShapeOptions reportingTo(const Job& job, ShapeOptions options) {
  options.progress = job.context().progress;
  return options;
}

Voxels shapeResult(const Job& job, Stream shape) {
  return job.result(
      job.warningIfEmpty(std::move(shape), "the shape gives no voxels; try a smaller -s"), "shape");
}

}  // namespace

Voxels makeSolid(const Shape& shape, const ShapeOptions& options, const Context& context) {
  const Job job(context);
  Stream solid = voxpipe::voxelize(shape, reportingTo(job, options));
  // The part that is needed may well be empty.
  return options.needed ? job.result(std::move(solid), "shape")
                        : shapeResult(job, std::move(solid));
}

Voxels makeSlab(const ImageFile& picture, const SlabOptions& slab, const ShapeOptions& options,
                const Context& context) {
  requireBetween("--depth", slab.depth, 1, kMaxSlabDepth);
  const Job job(context);
  Image image = decodeImage(picture.bytes, picture.name);
  if (slab.color) {
    for (Color& pixel : image.pixels) pixel = pixel.a >= 128 ? *slab.color : Color{0, 0, 0, 0};
  }
  return shapeResult(job, streamOf(voxpipe::voxelize(image, slab.depth, options)));
}

Voxels makeTerrain(const ImageFile& heights, const TerrainOptions& terrain,
                   const ShapeOptions& options, const Context& context) {
  requireNotBoth("--size", "--height", terrain.size && terrain.height);
  if (terrain.height) requirePositive("--height", *terrain.height);
  const Job job(context);
  HeightImage levels = decodeHeights(heights.bytes, heights.name);
  const Vec2 floor = Vec2(levels.width, levels.height) * options.grid.size;
  const double height = terrain.height.value_or(std::max(floor.x, floor.y) / 4);
  Terrain columns{std::move(levels), terrain.size.value_or(Vec3(floor.x, height, floor.y))};
  if (terrain.texture) columns.texture = decodeImage(terrain.texture->bytes, terrain.texture->name);
  return shapeResult(job, voxpipe::voxelize(std::move(columns), reportingTo(job, options)));
}

Voxels makeShape(const ShapeSource& shape, const Context& context) {
  const auto named = [&](Voxels made) { return Voxels(std::move(made).stream(), shape.name); };
  if (const auto* slab = std::get_if<ShapeSource::Slab>(&shape.form)) {
    return named(makeSlab(slab->picture, slab->options, shape.options, context));
  }
  if (const auto* map = std::get_if<ShapeSource::HeightMap>(&shape.form)) {
    return named(makeTerrain(map->heights, map->options, shape.options, context));
  }
  return named(makeSolid(std::get<Shape>(shape.form), shape.options, context));
}

}  // namespace voxpipe::api
