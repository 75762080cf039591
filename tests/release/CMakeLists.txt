# Also a project of its own, which tests an installed copy.
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  cmake_minimum_required(VERSION 3.22)
  project(release LANGUAGES CXX)
  find_package(voxpipe 1.0 REQUIRED)
  enable_testing()
else()
  add_test(NAME Release.Commands
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check commands ${PROJECT_BINARY_DIR}/bin)
  set_tests_properties(Release.Commands PROPERTIES TIMEOUT 600)
endif()

add_executable(release_library library/main.cpp
  library/1.0/core.cpp library/1.0/trees.cpp library/1.0/meshes.cpp library/1.0/operations.cpp
  library/1.1/trees.cpp library/1.1/meshes.cpp)
target_include_directories(release_library PRIVATE library)
target_link_libraries(release_library PRIVATE voxpipe::voxpipe)
# Later releases append fields to the structs that it initialises by position.
target_compile_options(release_library PRIVATE -O0 -Wno-missing-field-initializers)
add_test(NAME Release.Library
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check library $<TARGET_FILE:release_library>)
set_tests_properties(Release.Library PROPERTIES TIMEOUT 600)
