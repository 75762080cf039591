#pragma once

#include "voxpipe/batch/recipe.hpp"

namespace voxpipe::batch {

/// A hash of the values that the options resolve to. An option that is given its default counts as
/// not given, and a file that an option names counts by its content.
Hash identityOf(const RecipeOptions& options);

}  // namespace voxpipe::batch
