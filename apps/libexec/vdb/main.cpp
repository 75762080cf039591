// With "read", turns the .vdb file on standard input into warnings and an .svt file; with "write",
// an .svt file into a .vdb file; and with "level-set BAND", one of distances into a level set.

#include <tbb/global_control.h>

#include "libexec/serve.hpp"
#include "libexec/vdb/grids.hpp"
#include "voxpipe/voxel_io/svt/svt.hpp"

int main(int argc, char** argv) {
  using namespace voxpipe;
  // Its threads would only free memory, and could not start where that is short.
  const tbb::global_control oneThread(tbb::global_control::max_allowed_parallelism, 1);
  libexec::serve([&](std::string_view request, ByteSink& reply) {
    if (argc > 1 && std::string_view(argv[1]) != "read") {
      const Tree tree = collect(readSvt(ByteSource::fromMemory(std::string(request))));
      reply.write(argc > 2 ? vdb::fileOfLevelSet(tree, std::stod(argv[2])) : vdb::fileOfTree(tree));
      return;
    }
    libexec::limitMemory(2 * roomFor(request.size()));
    std::string warnings;
    const Tree tree = vdb::treeOfFile(request, warnings);
    libexec::writeCounted(warnings, reply);
    writeSvt(tree, reply);
  });
}
