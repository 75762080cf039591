#pragma once

#include <memory>

#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe {

// The project's own format; docs/svt-format.md specifies it.

bool looksLikeSvt(std::string_view start);

/// Reads the header at once and the regions on demand.
Stream readSvt(std::unique_ptr<ByteSource> source);

/// `sink` must outlive the writer.
std::unique_ptr<TreeWriter> makeSvtWriter(const TreeInfo& info, ByteSink& sink);

void writeSvt(const Tree& tree, ByteSink& sink);

}  // namespace voxpipe
