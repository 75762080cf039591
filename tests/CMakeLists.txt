find_package(fmt REQUIRED)
find_package(GTest REQUIRED)
include(GoogleTest)

string(COMPARE NOTEQUAL "${VOXPIPE_SANITIZE}" "" is_sanitized)
add_executable(voxpipe_tests)
voxpipe_add_sources(voxpipe_tests support/*.cpp)
foreach(folder apps core tree geometry voxelize meshing refit ops render mesh_io voxel_io api batch)
  voxpipe_add_sources(voxpipe_tests ${folder}/*_test.cpp)
endforeach()
target_include_directories(voxpipe_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(voxpipe_tests PRIVATE
  VOXPIPE_BIN="${PROJECT_BINARY_DIR}/bin" VOXPIPE_DATA="${PROJECT_SOURCE_DIR}/data"
  VOXPIPE_IS_SANITIZED=${is_sanitized})
# Quick to compile, and still quick enough for the brute-force references.
target_compile_options(voxpipe_tests PRIVATE -O1)
target_precompile_headers(voxpipe_tests PRIVATE ${VOXPIPE_COMMON_HEADERS} <random> <gtest/gtest.h>)
target_link_libraries(voxpipe_tests PRIVATE voxpipe fmt::fmt GTest::gtest_main)
list(TRANSFORM VOXPIPE_PROGRAMS PREPEND voxpipe_ OUTPUT_VARIABLE program_targets)
add_dependencies(voxpipe_tests ${program_targets} voxpipe_helpers)
gtest_discover_tests(voxpipe_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                     PROPERTIES TIMEOUT 600)

add_executable(make_meshes tools/make_meshes.cpp)
target_link_libraries(make_meshes PRIVATE voxpipe fmt::fmt)

add_executable(edit_and_remesh examples/edit_and_remesh.cpp)
target_link_libraries(edit_and_remesh PRIVATE voxpipe)
add_test(NAME Example.EditAndRemesh COMMAND edit_and_remesh)

add_executable(cut_to_asset examples/cut_to_asset.cpp)
target_link_libraries(cut_to_asset PRIVATE voxpipe)
add_test(NAME Example.CutToAsset COMMAND cut_to_asset ${PROJECT_SOURCE_DIR}/data/toadstool.obj)

add_library(plugin MODULE examples/plugin.cpp)
target_link_libraries(plugin PRIVATE voxpipe)
add_executable(plugin_host examples/plugin_host.cpp)
add_test(NAME Example.Plugin
         COMMAND plugin_host $<TARGET_FILE:plugin> ${PROJECT_SOURCE_DIR}/data/toadstool.obj plugin.svt)

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
add_test(NAME Docs.ExamplesRun
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/scripts/check-docs ${PROJECT_BINARY_DIR}/bin ${pages})
if(NOT VOXPIPE_SANITIZE)
  foreach(way prefix deb archive fetch)
    add_test(NAME Install.${way}
             COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/scripts/check-install ${way} ${PROJECT_BINARY_DIR})
  endforeach()
  set_tests_properties(Install.prefix Install.deb Install.archive Install.fetch PROPERTIES LABELS install)
  set_tests_properties(Install.fetch PROPERTIES COST 1000)
endif()

# Every build compiles it, so that it cannot fall behind; only scripts/fuzz links it.
add_library(fuzz_entry OBJECT fuzz/fuzz_parsers.cpp)
target_link_libraries(fuzz_entry PRIVATE voxpipe)
target_include_directories(fuzz_entry PRIVATE ${PROJECT_SOURCE_DIR}/apps)
if(VOXPIPE_SANITIZE MATCHES fuzzer)
  file(GLOB threemf_sources ${PROJECT_SOURCE_DIR}/apps/libexec/3mf/*.cpp)
  list(FILTER threemf_sources EXCLUDE REGEX "/main.cpp$")
  add_executable(fuzz_parsers $<TARGET_OBJECTS:fuzz_entry> ${threemf_sources})
  target_include_directories(fuzz_parsers PRIVATE ${PROJECT_SOURCE_DIR}/apps)
  target_link_libraries(fuzz_parsers PRIVATE voxpipe fmt::fmt expat)
  target_link_options(fuzz_parsers PRIVATE -fsanitize=fuzzer)
endif()

if(VOXPIPE_BENCH)
  add_subdirectory(bench)
endif()
add_subdirectory(release)
