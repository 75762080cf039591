#include "voxpipe/api/detail/job.hpp"
#include "voxpipe/api/edits.hpp"
#include "voxpipe/voxel_io/common/recolor.hpp"

namespace voxpipe::api {

Voxels applyPalette(Voxels tree, const std::vector<Color>& palette, bool dither,
                    const Context& context) {
  const Job job(context);
  if (palette.empty()) return tree;
  const std::string name = tree.name();
  const std::optional<Box> box = tree.box();
  TreeInfo info = tree.info();
  info.channels.add(Channel::kColor);
  const auto recolor = [colors = Palette(palette), dither](const PlacedRegion& placed) {
    return withPalette(*placed.region, colors, dither);
  };
  return job.result(mapRegions(std::move(tree).stream(), std::move(info), recolor), name, box);
}

}  // namespace voxpipe::api
