find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(spdlog REQUIRED)
find_path(VOXPIPE_TOML_HEADERS toml++/toml.h REQUIRED)

# What takes time is in the library.
add_compile_options(${VOXPIPE_LIGHTLY})

add_library(voxpipe_app_common STATIC)
target_include_directories(voxpipe_app_common PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(voxpipe_app_common PRIVATE VOXPIPE_VERSION="${PROJECT_VERSION}")
# Loading libspdlog.so would add about a millisecond to the start of every program.
target_link_libraries(voxpipe_app_common
  PUBLIC voxpipe fmt::fmt
  PRIVATE CLI11::CLI11 spdlog::spdlog_header_only)
target_precompile_headers(voxpipe_app_common REUSE_FROM voxpipe_hot)
voxpipe_add_sources(voxpipe_app_common common/*.cpp)

# Programs find the helpers by their place. An expression keeps a generator from adding a folder.
foreach(configuration IN LISTS CMAKE_CONFIGURATION_TYPES CMAKE_BUILD_TYPE)
  string(TOUPPER ${configuration} configuration)
  unset(CMAKE_RUNTIME_OUTPUT_DIRECTORY_${configuration})
endforeach()

# A package carries libraries in libexec/voxpipe/lib. The old kind of path also serves theirs.
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
set(CMAKE_INSTALL_RPATH $ORIGIN/lib)
add_link_options(LINKER:--disable-new-dtags)

add_subdirectory(libexec)

# Targets carry a prefix, since a project that takes us by FetchContent may have a "mesh" too.
foreach(program IN LISTS VOXPIPE_PROGRAMS)
  add_executable(voxpipe_${program} ${program}.cpp)
  # The library has the name voxpipe::voxpipe.
  string(REGEX REPLACE "^voxpipe$" front_door exported ${program})
  add_executable(voxpipe::${exported} ALIAS voxpipe_${program})
  target_link_libraries(voxpipe_${program} PRIVATE voxpipe_app_common)
  target_precompile_headers(voxpipe_${program} REUSE_FROM voxpipe_hot)
  add_dependencies(voxpipe_${program} voxpipe_helpers)
  set_target_properties(voxpipe_${program} PROPERTIES
    OUTPUT_NAME ${program}
    EXPORT_NAME ${exported}
    RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/bin>)
  # That one is installed beside the helpers.
  if(NOT program STREQUAL translate)
    set_property(TARGET voxpipe_${program} PROPERTY INSTALL_RPATH $ORIGIN/../libexec/voxpipe/lib)
  endif()
endforeach()

target_include_directories(voxpipe_voxbake SYSTEM PRIVATE ${VOXPIPE_TOML_HEADERS})
voxpipe_add_sources(voxpipe_voxbake bake/*.cpp)

configure_file(../scripts/voxfarm ${PROJECT_BINARY_DIR}/bin/voxfarm COPYONLY)
configure_file(../scripts/helpers/common.sh ${PROJECT_BINARY_DIR}/libexec/voxpipe/common.sh @ONLY)
