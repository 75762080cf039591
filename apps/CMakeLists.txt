find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(spdlog REQUIRED)
find_path(VOXPIPE_TOML_HEADERS toml++/toml.h REQUIRED)

file(GLOB common_sources CONFIGURE_DEPENDS common/*.cpp)
add_library(voxpipe_app_common STATIC ${common_sources})
target_include_directories(voxpipe_app_common PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(voxpipe_app_common SYSTEM PRIVATE ${VOXPIPE_TOML_HEADERS})
target_compile_definitions(voxpipe_app_common PRIVATE VOXPIPE_VERSION="${PROJECT_VERSION}")
target_link_libraries(voxpipe_app_common
  PUBLIC voxpipe fmt::fmt
  PRIVATE CLI11::CLI11 spdlog::spdlog_header_only)
set_source_files_properties(common/bake_config.cpp common/command_line.cpp common/console.cpp
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

set_property(SOURCE common/console.cpp APPEND PROPERTY COMPILE_DEFINITIONS FMT_HEADER_ONLY)

add_subdirectory(libexec)
add_subdirectory(startup)

# Targets carry a prefix, since a project that takes us by FetchContent may have a "mesh" too.
foreach(program IN LISTS VOXPIPE_PROGRAMS)
  add_executable(voxpipe_${program} ${program}.cpp)
  add_executable(voxpipe::${program} ALIAS voxpipe_${program})
  target_link_libraries(voxpipe_${program} PRIVATE voxpipe_startup voxpipe_app_common)
  add_dependencies(voxpipe_${program} voxpipe_helpers)
  set_target_properties(voxpipe_${program} PROPERTIES
    OUTPUT_NAME ${program}
    EXPORT_NAME ${program}
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endforeach()

configure_file(../scripts/voxfarm ${PROJECT_BINARY_DIR}/bin/voxfarm COPYONLY)
configure_file(../scripts/helpers/common.sh ${PROJECT_BINARY_DIR}/libexec/voxpipe/common.sh @ONLY)
