cmake_minimum_required(VERSION 3.22)
project(voxpipe VERSION 1.2.0 LANGUAGES CXX
        DESCRIPTION "Turns meshes into sparse voxel trees and back")

option(VOXPIPE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(VOXPIPE_BENCH "With the tests, build the benchmarks; needs OpenVDB" OFF)
option(VOXPIPE_WERROR "Turn on compiler warnings, as errors" OFF)
option(VOXPIPE_ASSERTIONS "Check the library's invariants as it runs, as the tests do" OFF)
set(VOXPIPE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
endif()

set(VOXPIPE_PROGRAMS
    voxelize csg translate lod mesh voxshape voxmorph voxsplit voxdistance voxhull
    voxinfo voxconvert voxrender voxbake voxpipe)

include(scripts/cmake/compiler.cmake)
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
