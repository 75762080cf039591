include(CMakePackageConfigHelpers)

# The interface that later releases keep. Every other header is internal.
set(public_headers
    api/api api/edits api/meshes api/operands api/results api/sources api/voxels
    core/byte_stream core/color core/context core/coord core/error core/grid core/output_files core/parallel
    core/vector geometry/image geometry/mesh geometry/mesh_sink mesh_io/read_mesh mesh_io/write_mesh
    meshing/meshing ops/ops render/render tree/accessor tree/branch tree/leaf tree/mask tree/ref
    tree/stream tree/summary tree/tree tree/tree_builder tree/value voxel_io/tree_files
    voxelize/shapes voxelize/voxelize)
foreach(header IN LISTS public_headers)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES lib/voxpipe/${header}.hpp DESTINATION include/voxpipe/${folder})
endforeach()
install(TARGETS voxpipe EXPORT voxpipe ARCHIVE DESTINATION lib INCLUDES DESTINATION include)

# Debian has an unrelated /usr/bin/translate. Ours is installed as voxtranslate, and gets its short
# name as a link only where that name is free: here, or by the package's postinst.
list(TRANSFORM VOXPIPE_PROGRAMS PREPEND voxpipe_ OUTPUT_VARIABLE programs)
list(REMOVE_ITEM programs voxpipe_translate)
install(TARGETS ${programs} EXPORT voxpipe RUNTIME DESTINATION bin)
install(TARGETS voxpipe_translate EXPORT voxpipe RUNTIME DESTINATION libexec/voxpipe)
install(CODE [[
  set(bin "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/bin")
  file(CREATE_LINK ../libexec/voxpipe/translate "${bin}/voxtranslate" SYMBOLIC)
  if(NOT VOXPIPE_PACKAGING AND NOT EXISTS "${bin}/translate")
    file(CREATE_LINK voxtranslate "${bin}/translate" SYMBOLIC)
  endif()
]])
install(PROGRAMS ${PROJECT_BINARY_DIR}/bin/voxfarm DESTINATION bin)
install(DIRECTORY ${PROJECT_BINARY_DIR}/libexec/voxpipe DESTINATION libexec USE_SOURCE_PERMISSIONS)

set(generated ${PROJECT_BINARY_DIR}/share)
file(MAKE_DIRECTORY ${generated}/man/man1 ${generated}/bash-completion/completions)
foreach(program IN LISTS VOXPIPE_PROGRAMS ITEMS voxfarm)
  string(REPLACE translate voxtranslate name ${program})
  set(page ${generated}/man/man1/${name}.1)
  set(completion ${generated}/bash-completion/completions/${name})
  set(file ${PROJECT_BINARY_DIR}/bin/${program})
  if(TARGET voxpipe_${program})
    set(file voxpipe_${program})
  endif()
  add_custom_command(OUTPUT ${page} ${completion}
    COMMAND ${file} --print-man-page > ${page}
    COMMAND ${file} --print-bash-completion > ${completion}
    DEPENDS ${file} VERBATIM)
  list(APPEND manuals ${page})
endforeach()
add_custom_target(voxpipe_manuals ALL DEPENDS ${manuals})
install(DIRECTORY ${generated}/ DESTINATION share)
install(FILES README.md DESTINATION share/doc/voxpipe)
install(FILES data/toadstool.obj data/toadstool.mtl data/toadstool.png DESTINATION share/doc/voxpipe/data)
install(DIRECTORY docs DESTINATION share/doc/voxpipe)
# Code from these is inside the programs, so their notices go along, where Debian has them.
foreach(package libcli11-dev libfmt-dev libglm-dev libhwy-dev libspdlog-dev libstb-dev libtinygltf-dev
                libtinyobjloader-dev libtomlplusplus-dev libxxhash-dev libzstd-dev
                libstdc++6 nlohmann-json3-dev zlib1g-dev)
  file(REAL_PATH /usr/share/doc/${package}/copyright notice)
  install(FILES ${notice} DESTINATION share/doc/voxpipe/notices RENAME ${package} OPTIONAL)
endforeach()

set(package_dir lib/cmake/voxpipe)
write_basic_package_version_file(voxpipeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT voxpipe NAMESPACE voxpipe:: FILE voxpipeTargets.cmake DESTINATION ${package_dir})
install(FILES scripts/cmake/voxpipeConfig.cmake scripts/cmake/add_asset.cmake
              ${PROJECT_BINARY_DIR}/voxpipeConfigVersion.cmake DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "voxpipe maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "Programs for pipes and build scripts: voxelize, csg, translate, lod, mesh\nand their helpers, with the C++ library that they are made of.")
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_FILE_NAME voxpipe-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/carry_libraries.cmake)
set(CPACK_CUSTOM_INSTALL_VARIABLES VOXPIPE_PACKAGING=ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
# The package carries all other libraries.
execute_process(COMMAND getconf GNU_LIBC_VERSION OUTPUT_VARIABLE glibc ERROR_QUIET)
string(REGEX MATCH "[0-9.]+" glibc "${glibc}")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libc6 (>= ${glibc}), libgcc-s1, libstdc++6")
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  string(REGEX MATCH "^[0-9]+" gcc ${CMAKE_CXX_COMPILER_VERSION})
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS " (>= ${gcc})")
endif()
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "parallel, libfmt-dev, libglm-dev, liblodepng-dev, libxxhash-dev, libzstd-dev, zlib1g-dev")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
    ${PROJECT_SOURCE_DIR}/scripts/debian/postinst ${PROJECT_SOURCE_DIR}/scripts/debian/prerm)
include(CPack)
