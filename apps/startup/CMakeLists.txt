# Loading libstdc++.so takes as long as all the rest of a program's start. So the programs carry
# their own, and do without the two shared libraries that would bring it back.
add_library(voxpipe_startup INTERFACE)
option(VOXPIPE_STATIC_RUNTIME "Link the C++ runtime into the programs, for a quick start" ON)
if(NOT VOXPIPE_STATIC_RUNTIME OR VOXPIPE_SANITIZE OR NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  return()
endif()

include(CheckLibraryExists)
include(CheckLinkerFlag)
check_linker_flag(CXX -static-libstdc++ VOXPIPE_HAS_STATIC_RUNTIME)
check_library_exists(${VOXPIPE_LODEPNG} _Z14lodepng_encodePPhPmPKhjjP12LodePNGState "" VOXPIPE_KNOWS_LODEPNG)
execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${VOXPIPE_LODEPNG} OUTPUT_VARIABLE head ERROR_QUIET)
if(NOT VOXPIPE_HAS_STATIC_RUNTIME OR NOT VOXPIPE_KNOWS_LODEPNG OR NOT head MATCHES "SONAME +([^\n]+)")
  return()
endif()

add_library(voxpipe_stand_ins OBJECT late_lodepng.cpp)
target_compile_definitions(voxpipe_stand_ins PRIVATE VOXPIPE_LODEPNG="${CMAKE_MATCH_1}")
target_link_libraries(voxpipe_stand_ins PRIVATE voxpipe)
target_sources(voxpipe_startup INTERFACE $<TARGET_OBJECTS:voxpipe_stand_ins>)
target_link_libraries(voxpipe_startup INTERFACE ${CMAKE_DL_LIBS})
target_link_options(voxpipe_startup INTERFACE -static-libstdc++ -static-libgcc
                    LINKER:--exclude-libs,ALL)
check_linker_flag(CXX LINKER:--fatal-warnings,-z,pack-relative-relocs VOXPIPE_PACKS_RELOCATIONS)
if(VOXPIPE_PACKS_RELOCATIONS)
  target_link_options(voxpipe_startup INTERFACE LINKER:-z,pack-relative-relocs)
endif()
