// Reads the 3MF file on standard input, and replies with a scenes::Scene. It does not use assimp,
// whose version 5.2 loses the objects of other model entries, where slicers keep all their meshes.

#include "libexec/3mf/build.hpp"
#include "libexec/serve.hpp"

int main() {
  using namespace voxpipe;
  libexec::serve([](std::string_view request, ByteSink& reply) {
    const std::uint64_t room = roomFor(request.size());
    libexec::limitMemory(2 * room);
    threemf::Package package(request, room);
    scenes::writeScene(threemf::build(package), reply);
  });
}
