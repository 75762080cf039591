find_package(fmt REQUIRED)
find_package(glm REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
find_library(VOXPIPE_LODEPNG lodepng REQUIRED)
# Static where there is a choice, since each shared library adds to the start of every program.
find_library(VOXPIPE_XXHASH NAMES libxxhash.a xxhash REQUIRED)
find_library(VOXPIPE_ZLIB NAMES libz.a z REQUIRED)
find_library(VOXPIPE_ZSTD NAMES libzstd.a zstd REQUIRED)
# Used as headers alone. Loading libhwy.so would cost every process about 5 ms.
find_path(VOXPIPE_HIGHWAY_HEADERS hwy/highway.h REQUIRED)
find_path(VOXPIPE_STB_HEADERS stb_image.h PATH_SUFFIXES stb REQUIRED)
find_path(VOXPIPE_TINYGLTF_HEADERS tiny_gltf.h REQUIRED)
find_path(VOXPIPE_TINYOBJ_HEADERS tiny_obj_loader.h REQUIRED)

# Sources say "voxpipe/core/grid.hpp", as users of the installed library do.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/include/voxpipe SYMBOLIC)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(voxpipe STATIC ${sources})
add_library(voxpipe::voxpipe ALIAS voxpipe)
target_compile_features(voxpipe PUBLIC cxx_std_20)
target_include_directories(voxpipe PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
target_include_directories(voxpipe SYSTEM PRIVATE
  ${VOXPIPE_HIGHWAY_HEADERS} ${VOXPIPE_STB_HEADERS} ${VOXPIPE_TINYGLTF_HEADERS}
  ${VOXPIPE_TINYOBJ_HEADERS})
target_link_libraries(voxpipe
  PUBLIC glm::glm
  PRIVATE fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> Threads::Threads
          ${VOXPIPE_LODEPNG} ${VOXPIPE_XXHASH} ${VOXPIPE_ZLIB} ${VOXPIPE_ZSTD})

# Where a program that links the library finds the helpers: installed, or built beside it.
set(helpers ${PROJECT_BINARY_DIR}/libexec/voxpipe)
if(PROJECT_IS_TOP_LEVEL)
  set(helpers ${CMAKE_INSTALL_PREFIX}/libexec/voxpipe)
endif()
set_source_files_properties(core/helper.cpp PROPERTIES
                            COMPILE_DEFINITIONS VOXPIPE_INSTALLED_HELPERS="${helpers}")

target_precompile_headers(voxpipe PRIVATE ${VOXPIPE_COMMON_HEADERS})
# Precompiled, fmt leaves __OPTIMIZE__ defined at -O0, and GCC's intrinsics then fail to compile.
file(GLOB_RECURSE vector_sources CONFIGURE_DEPENDS *_kernel.cpp *_kernels.cpp image_decode.cpp)
set_source_files_properties(${vector_sources} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)

# On a damaged JPEG, stb_image's sums overflow; wrapping gives the same wrong pixels everywhere.
# Past the end of a scan it also shifts a zero by 32 bits or more, which no flag can define.
set_source_files_properties(geometry/image_decode.cpp PROPERTIES
                            COMPILE_OPTIONS "-fwrapv;-fno-sanitize=shift")

# These take long to optimise and little time to run.
set_source_files_properties(mesh_io/gltf/glb_document.cpp mesh_io/gltf/gltf_container.cpp
                            mesh_io/gltf/gltf_extensions.cpp mesh_io/gltf/tinygltf.cpp
                            pipeline/bake/first_release.cpp
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
