#include "voxpipe/core/own_process.hpp"

namespace voxpipe {
namespace {

bool isProcessClaimed = false;

}  // namespace

void claimProcess() { isProcessClaimed = true; }

bool ownsProcess() { return isProcessClaimed; }

}  // namespace voxpipe
