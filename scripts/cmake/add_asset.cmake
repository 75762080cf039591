# voxpipe_add_asset(<target> SOURCE <mesh> OUTPUT <file> [EXCLUDE_FROM_ALL] [REMESH]
#                   [VOXELIZE <option>...] [LOD <option>...] [MESH <option>...])
#
# Adds a target that bakes a mesh, again whenever it or a file that it refers to changes. The
# extension of OUTPUT picks the format. SOURCE is relative to the current source folder, as are paths
# among the options, and OUTPUT to the current binary folder.
#
# A mesh is made of blocks. With REMESH it keeps the source's shape, as `mesh SOURCE` does. That is
# also so where MESH has --triangles or --error, and no --style.
cmake_policy(VERSION 3.22)

function(voxpipe_add_asset target)
  cmake_parse_arguments(PARSE_ARGV 1 asset "EXCLUDE_FROM_ALL;REMESH" "SOURCE;OUTPUT" "VOXELIZE;LOD;MESH")
  if(NOT asset_SOURCE OR NOT asset_OUTPUT OR asset_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "voxpipe_add_asset(${target}) needs SOURCE and OUTPUT, and no stray words")
  endif()
  cmake_path(ABSOLUTE_PATH asset_SOURCE BASE_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
  cmake_path(ABSOLUTE_PATH asset_OUTPUT BASE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  cmake_path(GET asset_OUTPUT PARENT_PATH folder)

  if(NOT asset_EXCLUDE_FROM_ALL)
    set(all ALL)
  endif()
  add_custom_target(${target} ${all} DEPENDS "${asset_OUTPUT}")

  if(asset_REMESH OR (asset_MESH MATCHES "--(triangles|error)" AND NOT asset_MESH MATCHES "--style"))
    if(asset_LOD)
      message(FATAL_ERROR "voxpipe_add_asset(${target}): LOD is for blocks; give VOXELIZE -r in its place")
    endif()
    set(depfile "${CMAKE_CURRENT_BINARY_DIR}/${target}.voxpipe.d")
    add_custom_command(OUTPUT "${asset_OUTPUT}"
      COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}"
      COMMAND voxpipe::mesh "${asset_SOURCE}" ${asset_VOXELIZE} ${asset_MESH} -o "${asset_OUTPUT}"
              --depfile "${depfile}"
      DEPENDS "${asset_SOURCE}" voxpipe::mesh
      DEPFILE "${depfile}"
      WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
      COMMENT "Remeshing ${asset_SOURCE}" VERBATIM)
    return()
  endif()

  set(tree "${CMAKE_CURRENT_BINARY_DIR}/${target}.voxpipe.svt")
  add_custom_command(OUTPUT "${tree}"
    COMMAND voxpipe::voxelize "${asset_SOURCE}" ${asset_VOXELIZE} -o "${tree}" --depfile "${tree}.d"
    DEPENDS "${asset_SOURCE}" voxpipe::voxelize
    DEPFILE "${tree}.d"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "Voxelizing ${asset_SOURCE}" VERBATIM)

  if(asset_LOD)
    set(fine "${tree}")
    set(tree "${CMAKE_CURRENT_BINARY_DIR}/${target}.voxpipe.lod.svt")
    add_custom_command(OUTPUT "${tree}"
      COMMAND voxpipe::lod "${fine}" ${asset_LOD} -o "${tree}"
      DEPENDS "${fine}" voxpipe::lod
      WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" VERBATIM)
  endif()

  string(TOLOWER "${asset_OUTPUT}" lower)
  if(lower MATCHES "\\.(obj|ply|stl|glb)$")
    set(writer voxpipe::mesh)
  elseif(asset_MESH)
    message(FATAL_ERROR "voxpipe_add_asset(${target}): MESH options need a mesh as OUTPUT")
  else()
    set(writer voxpipe::voxconvert)
  endif()
  add_custom_command(OUTPUT "${asset_OUTPUT}"
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}"
    COMMAND ${writer} "${tree}" ${asset_MESH} -o "${asset_OUTPUT}"
    DEPENDS "${tree}" ${writer}
    COMMENT "Writing ${asset_OUTPUT}" VERBATIM)
endfunction()
