# How all of the project is compiled and linked.

# A project that takes us by FetchContent may have no build type, and still wants quick programs.
set(optimised $<CONFIG:Release>)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(optimised 1)
  add_compile_definitions(NDEBUG)
endif()
add_compile_options($<${optimised}:-O2>)
set(VOXPIPE_FULLY $<${optimised}:-O3>)
set(VOXPIPE_LIGHTLY $<${optimised}:-O1>)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

if(VOXPIPE_ASSERTIONS OR VOXPIPE_SANITIZE)
  add_compile_definitions(VOXPIPE_ASSERTIONS)
endif()

if(VOXPIPE_WERROR)
  add_compile_options(-Wall -Wextra -Wconversion -Wno-sign-conversion -Wshadow -Werror)
endif()

# A fused multiply-add rounds differently, and output must not depend on the instruction set.
add_compile_options(-ffp-contract=off -fno-math-errno -fsigned-char)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(is_x86 ON)
  add_compile_options(-mpopcnt)
else()
  set(is_x86 OFF)
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # It sees an overlap in "text" + std::string (its bug 105329).
    add_compile_options(-Wno-restrict)
  else()
    # It takes any reference that a function returns for one into its temporary arguments.
    add_compile_options(-Wno-dangling-reference)
  endif()
  # It collects its garbage less often, which saves time; a unit takes up to 1 GB.
  add_compile_options(--param=ggc-min-heapsize=400000)
  if(NOT is_x86)
    # Notes on how compilers before GCC 10 passed pairs.
    add_compile_options(-Wno-psabi)
  elseif(CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
    # The defaults from -O2 on. Precompiled headers serve all levels only if all have them.
    add_compile_options(-munroll-only-small-loops -mvzeroupper)
  endif()
endif()

# The library can go into a shared object, and adds no symbols to its interface.
add_compile_options(-fPIC -fvisibility=hidden -fvisibility-inlines-hidden)
# Start-up time: each program loads only the shared libraries that it calls.
add_compile_options(-ffunction-sections -fdata-sections)
add_link_options(LINKER:--gc-sections LINKER:--as-needed)
if(VOXPIPE_SANITIZE)
  add_compile_options(-fsanitize=${VOXPIPE_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  # Relocating their tables would be half of each start.
  add_link_options(-fsanitize=${VOXPIPE_SANITIZE}
                   $<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:-no-pie>)
endif()

# Parsing these is most of the time that a small file takes to compile.
set(VOXPIPE_COMMON_HEADERS
    <algorithm> <array> <atomic> <cmath> <deque> <filesystem> <functional> <map> <memory> <numeric>
    <optional> <set> <span> <string> <unordered_map> <vector> <glm/geometric.hpp> <glm/common.hpp>
    <glm/vec2.hpp> <glm/vec3.hpp> <glm/vec4.hpp>
    <voxpipe/core/format.hpp> <voxpipe/geometry/mesh.hpp> <voxpipe/tree/stream.hpp>)
