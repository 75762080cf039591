option(VOXPIPE_UNITY "Compile many files as one unit; off, a rebuild after one edit is quicker" ON)

# voxpipe_add_unit(TARGET NAME FILES pattern... [ALONE] [KERNELS] [OPTIONS flag...])
#
# Adds the files under the current folder that match, in that order, unless TARGET has them. They are
# compiled as one, so the names in their unnamed namespaces must differ.
#   ALONE    Without the precompiled headers.
#   KERNELS  Highway includes them again for each instruction set.
function(voxpipe_add_unit target name)
  cmake_parse_arguments(PARSE_ARGV 2 its "ALONE;KERNELS" "" "FILES;OPTIONS")
  set(sources "")
  string(REGEX REPLACE "([[*?])" "[\\1]" folder "${CMAKE_CURRENT_SOURCE_DIR}")
  foreach(pattern IN LISTS its_FILES)
    file(GLOB_RECURSE found CONFIGURE_DEPENDS "${folder}/${pattern}")
    list(APPEND sources ${found})
  endforeach()
  list(REMOVE_DUPLICATES sources)
  get_property(taken TARGET ${target} PROPERTY VOXPIPE_TAKEN)
  list(REMOVE_ITEM sources "" ${taken})
  set_property(TARGET ${target} APPEND PROPERTY VOXPIPE_TAKEN ${sources})

  list(LENGTH sources count)
  if(VOXPIPE_UNITY AND count GREATER 1)
    list(JOIN sources "\"  // NOLINT\n#include \"" lines)
    set(sources ${CMAKE_CURRENT_BINARY_DIR}/${name}_unit.cpp)
    file(CONFIGURE OUTPUT ${sources} CONTENT "#include \"@lines@\"  // NOLINT\n" @ONLY)
  endif()
  target_sources(${target} PRIVATE ${sources})

  foreach(source IN LISTS sources)
    set_property(SOURCE ${source} PROPERTY COMPILE_OPTIONS ${its_OPTIONS})
    if(its_KERNELS)
      set_property(SOURCE ${source} PROPERTY COMPILE_DEFINITIONS HWY_TARGET_INCLUDE="${source}")
    endif()
    # Precompiled, fmt leaves __OPTIMIZE__ defined at -O0, and GCC's intrinsics then fail to compile.
    if(its_ALONE OR its_KERNELS)
      set_property(SOURCE ${source} PROPERTY SKIP_PRECOMPILE_HEADERS ON)
    endif()
  endforeach()
endfunction()
