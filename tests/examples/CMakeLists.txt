# A project outside voxpipe. It finds an installed copy, or fetches one if VOXPIPE_URL is given.
cmake_minimum_required(VERSION 3.22)
project(outside LANGUAGES CXX)

if(VOXPIPE_URL)
  include(FetchContent)
  FetchContent_Declare(voxpipe GIT_REPOSITORY ${VOXPIPE_URL} GIT_TAG main)
  FetchContent_MakeAvailable(voxpipe)
else()
  find_package(voxpipe 1.0 REQUIRED)
endif()

add_executable(edit_and_remesh edit_and_remesh.cpp)
target_link_libraries(edit_and_remesh PRIVATE voxpipe::voxpipe)

add_executable(cut_to_asset cut_to_asset.cpp)
target_link_libraries(cut_to_asset PRIVATE voxpipe::voxpipe)

add_library(plugin MODULE plugin.cpp)
target_link_libraries(plugin PRIVATE voxpipe::voxpipe)
add_executable(plugin_host plugin_host.cpp)
target_link_libraries(plugin_host PRIVATE ${CMAKE_DL_LIBS})

voxpipe_add_asset(toadstool SOURCE toadstool.obj OUTPUT assets/toadstool.glb
                  VOXELIZE -r 32 MESH --shade)
voxpipe_add_asset(light SOURCE toadstool.obj OUTPUT assets/light.stl
                  VOXELIZE -r 64 MESH --triangles 200)
