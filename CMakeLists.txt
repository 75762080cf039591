cmake_minimum_required(VERSION 3.22)
project(voxpipe VERSION 1.1.0 LANGUAGES CXX
        DESCRIPTION "Turns meshes into sparse voxel trees and back")

option(VOXPIPE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(VOXPIPE_BENCH "With the tests, build the benchmarks; needs OpenVDB" OFF)
option(VOXPIPE_WERROR "Turn on compiler warnings, as errors" OFF)
set(VOXPIPE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
endif()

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

if(VOXPIPE_WERROR)
  add_compile_options(-Wall -Wextra -Wconversion -Wno-sign-conversion -Wshadow -Werror)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 sees an overlap in "text" + std::string (its bug 105329).
  add_compile_options(-Wno-restrict)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # It takes any reference that a function returns for one into its temporary arguments.
  add_compile_options(-Wno-dangling-reference)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # It collects its garbage less often, which saves a tenth of its time; a unit takes up to 1 GB.
  add_compile_options(--param=ggc-min-heapsize=400000)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13
   AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # The defaults from -O2 on. Precompiled headers serve all levels only if they are the same for all.
  add_compile_options(-munroll-only-small-loops -mvzeroupper)
endif()
# A fused multiply-add rounds differently, and output must not depend on the instruction set.
add_compile_options(-ffp-contract=off -fno-math-errno -fsigned-char)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_compile_options(-mpopcnt)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options(-Wno-psabi) # Notes on how compilers before GCC 10 passed pairs.
endif()
# The library can go into a shared object, and adds no symbols to its interface.
add_compile_options(-fPIC -fvisibility=hidden -fvisibility-inlines-hidden)
# Start-up time: each program loads only the shared libraries that it calls.
add_compile_options(-ffunction-sections -fdata-sections)
add_link_options(LINKER:--gc-sections LINKER:--as-needed)
if(VOXPIPE_SANITIZE)
  add_compile_options(-fsanitize=${VOXPIPE_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${VOXPIPE_SANITIZE})
endif()

# Parsing these is most of the time that a small file takes to compile.
set(VOXPIPE_COMMON_HEADERS
    <algorithm> <array> <atomic> <cmath> <deque> <filesystem> <functional> <map> <memory> <numeric>
    <optional> <set> <span> <string> <unordered_map> <vector> <voxpipe/core/format.hpp> <glm/geometric.hpp>
    <glm/common.hpp> <glm/vec2.hpp> <glm/vec3.hpp> <glm/vec4.hpp>
    <voxpipe/geometry/mesh.hpp> <voxpipe/tree/stream.hpp>)

set(VOXPIPE_PROGRAMS
    voxelize csg translate lod mesh voxshape voxmorph voxsplit voxdistance voxhull
    voxinfo voxconvert voxrender voxbake)

include(scripts/cmake/units.cmake)
add_subdirectory(lib)
add_subdirectory(apps)
include(scripts/cmake/add_asset.cmake)
if(PROJECT_IS_TOP_LEVEL)
  include(scripts/cmake/install.cmake)
endif()
if(VOXPIPE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
