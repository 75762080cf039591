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
target_include_directories(voxpipe SYSTEM PRIVATE
  ${VOXPIPE_HIGHWAY_HEADERS} ${VOXPIPE_STB_HEADERS} ${VOXPIPE_TINYGLTF_HEADERS}
  ${VOXPIPE_TINYOBJ_HEADERS})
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
set_property(SOURCE voxpipe/core/helper.cpp ${CMAKE_CURRENT_BINARY_DIR}/core_unit.cpp
             PROPERTY COMPILE_DEFINITIONS VOXPIPE_INSTALLED_HELPERS="${helpers}")

target_precompile_headers(voxpipe PRIVATE ${VOXPIPE_COMMON_HEADERS})

voxpipe_add_unit(voxpipe kernels KERNELS FILES *_kernel.cpp *_kernels.cpp OPTIONS ${VOXPIPE_FULLY})
# On a damaged JPEG, stb_image's sums overflow; wrapping gives the same wrong pixels everywhere.
# Past the end of a scan it also shifts a zero by 32 bits or more, which no flag can define.
voxpipe_add_unit(voxpipe stb ALONE FILES image_decode.cpp OPTIONS -fwrapv -fno-sanitize=shift)
# These take long to optimise and little time to run.
voxpipe_add_unit(voxpipe light OPTIONS ${VOXPIPE_LIGHTLY}
                 FILES tinygltf.cpp tinyobj.cpp glb_document.cpp gltf_container.cpp
                       gltf_extensions.cpp voxpipe/batch/*.cpp)
# These gain a tenth to a third by it.
voxpipe_add_unit(voxpipe tree FILES voxpipe/tree/*.cpp voxpipe/ops/*.cpp OPTIONS ${VOXPIPE_FULLY})
voxpipe_add_unit(voxpipe meshing FILES voxpipe/meshing/*.cpp stl_writer.cpp ply_writer.cpp OPTIONS ${VOXPIPE_FULLY})
foreach(folder surface voxelize)
  voxpipe_add_unit(voxpipe ${folder} FILES voxpipe/${folder}/*.cpp OPTIONS ${VOXPIPE_FULLY})
endforeach()
voxpipe_add_unit(voxpipe core FILES voxpipe/core/*.cpp voxpipe/geometry/*.cpp)
voxpipe_add_unit(voxpipe refit FILES voxpipe/render/*.cpp voxpipe/refit/*.cpp voxpipe/pipeline/*.cpp)
voxpipe_add_unit(voxpipe mesh_io FILES voxpipe/mesh_io/*.cpp)
voxpipe_add_unit(voxpipe voxel_io FILES voxpipe/voxel_io/*.cpp)
