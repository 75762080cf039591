find_package(fmt REQUIRED)
find_package(glm REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
find_library(VOXPIPE_LODEPNG lodepng REQUIRED)
# Each shared library adds to the start of a program, but a shared object cannot take static ones.
foreach(name xxhash z zstd)
  find_library(VOXPIPE_STATIC_${name} NAMES lib${name}.a ${name} REQUIRED)
  find_library(VOXPIPE_SHARED_${name} ${name} REQUIRED)
  set(is_program $<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>)
  list(APPEND codecs $<IF:${is_program},${VOXPIPE_STATIC_${name}},${VOXPIPE_SHARED_${name}}>)
endforeach()
# Used as headers alone. Loading libhwy.so would cost every process about 5 ms.
find_path(VOXPIPE_HIGHWAY_HEADERS hwy/highway.h REQUIRED)
find_path(VOXPIPE_STB_HEADERS stb_image.h PATH_SUFFIXES stb REQUIRED)
find_path(VOXPIPE_TINYGLTF_HEADERS tiny_gltf.h REQUIRED)
find_path(VOXPIPE_TINYOBJ_HEADERS tiny_obj_loader.h REQUIRED)

add_library(voxpipe STATIC)
add_library(voxpipe::voxpipe ALIAS voxpipe)
target_compile_features(voxpipe PUBLIC cxx_std_20)
target_include_directories(voxpipe PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
target_link_libraries(voxpipe
  PUBLIC glm::glm
  PRIVATE fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> Threads::Threads
          ${VOXPIPE_LODEPNG} ${codecs})

# The threads of the pool never end, so the code of a plug-in must stay loaded.
target_link_options(voxpipe INTERFACE $<$<NOT:${is_program}>:LINKER:-z,nodelete>)

# Where a program that links the library finds the helpers: installed, or built beside it.
set(helpers ${PROJECT_BINARY_DIR}/libexec/voxpipe)
if(PROJECT_IS_TOP_LEVEL)
  set(helpers ${CMAKE_INSTALL_PREFIX}/libexec/voxpipe)
endif()
set_property(SOURCE voxpipe/core/helper.cpp
             PROPERTY COMPILE_DEFINITIONS VOXPIPE_INSTALLED_HELPERS="${helpers}")

# The files of a unit share their flags, so each level of optimisation is a target of its own.
foreach(part voxpipe_kernels voxpipe_hot voxpipe_cold)
  add_library(${part} OBJECT)
  target_include_directories(${part} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${part} PRIVATE glm::glm fmt::fmt nlohmann_json::nlohmann_json Threads::Threads)
  target_sources(voxpipe PRIVATE $<TARGET_OBJECTS:${part}>)
endforeach()
foreach(part voxpipe voxpipe_kernels voxpipe_hot voxpipe_cold)
  target_include_directories(${part} SYSTEM PRIVATE
    ${VOXPIPE_HIGHWAY_HEADERS} ${VOXPIPE_STB_HEADERS} ${VOXPIPE_TINYGLTF_HEADERS}
    ${VOXPIPE_TINYOBJ_HEADERS})
endforeach()

# The kernels go without precompiled headers. With them, fmt leaves __OPTIMIZE__ defined at -O0, and
# GCC's intrinsics then fail to compile.
target_precompile_headers(voxpipe_hot PRIVATE ${VOXPIPE_COMMON_HEADERS})
target_precompile_headers(voxpipe_cold REUSE_FROM voxpipe_hot)
target_precompile_headers(voxpipe REUSE_FROM voxpipe_hot)

target_compile_options(voxpipe_kernels PRIVATE ${VOXPIPE_FULLY})
voxpipe_add_sources(voxpipe_kernels UNIT kernels *_kernel.cpp *_kernels.cpp)

# These gain a tenth to a third from full optimisation.
target_compile_options(voxpipe_hot PRIVATE ${VOXPIPE_FULLY})
voxpipe_add_sources(voxpipe_hot UNIT meshing stl_writer.cpp ply_writer.cpp)
foreach(folder tree ops meshing surface voxelize)
  voxpipe_add_sources(voxpipe_hot voxpipe/${folder}/*.cpp)
endforeach()

# These take long to optimise and little time to run.
target_compile_options(voxpipe_cold PRIVATE ${VOXPIPE_LIGHTLY})
voxpipe_add_sources(voxpipe_cold UNIT cold tinygltf.cpp tinyobj.cpp glb_document.cpp
                    gltf_container.cpp gltf_extensions.cpp voxpipe/batch/*.cpp)

foreach(folder platform core geometry render refit mesh_io voxel_io api)
  voxpipe_add_sources(voxpipe voxpipe/${folder}/*.cpp)
endforeach()
# On a damaged JPEG, stb_image's sums overflow; wrapping gives the same wrong pixels everywhere.
# Past the end of a scan it also shifts a zero by 32 bits or more, which no flag can define.
set_source_files_properties(voxpipe/geometry/image_decode.cpp PROPERTIES
  COMPILE_OPTIONS "-fwrapv;-fno-sanitize=shift" SKIP_PRECOMPILE_HEADERS ON)
