// Loads the plug-in, which must bake a mesh and report a missing one: plugin_host PLUGIN MESH
// OUTPUT

#include <cstdint>
#include <cstdio>

#include <dlfcn.h>

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  void* const plugin = ::dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
  if (plugin == nullptr) {
    std::puts(::dlerror());
    return 1;
  }
  const auto bakeMesh =
      reinterpret_cast<std::uint64_t (*)(const char*, const char*)>(::dlsym(plugin, "bakeMesh"));
  const bool works = bakeMesh(argv[2], argv[3]) > 0 && bakeMesh("absent.obj", argv[3]) == 0;
  ::dlclose(plugin);
  return works ? 0 : 1;
}
