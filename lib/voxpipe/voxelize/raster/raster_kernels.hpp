#pragma once

#include "voxpipe/voxelize/raster/half_spaces.hpp"
#include "voxpipe/voxelize/raster/raster.hpp"

namespace voxpipe {

/// The kernels hold integers in doubles. They are exact while no half-space reaches kKernelLimit
/// within kKernelReach cells of the brick's corner.
inline constexpr std::int64_t kKernelLimit = std::int64_t{1} << 50;
inline constexpr int kKernelReach = kBrickSide + 8;

void setCellsKernel(const CellTests<double>& tests, BrickRows& rows);
/// Returns the end of the list; it may write a few cells past that.
BrickCell* listCellsKernel(const CellTests<double>& tests, const BrickRows& among,
                           BrickCell* cells);
void addCrossingsKernel(const RowTests<double>& tests, std::vector<Crossing>& crossings);

}  // namespace voxpipe
