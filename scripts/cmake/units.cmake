# Parsing these is most of the time that a small file takes to compile.
set(VOXPIPE_COMMON_HEADERS
    <algorithm> <array> <atomic> <cmath> <deque> <filesystem> <functional> <map> <memory> <numeric>
    <optional> <set> <span> <string> <unordered_map> <vector> <glm/geometric.hpp> <glm/common.hpp>
    <glm/vec2.hpp> <glm/vec3.hpp> <glm/vec4.hpp>
    <voxpipe/core/format.hpp> <voxpipe/geometry/mesh.hpp> <voxpipe/tree/stream.hpp>)
option(VOXPIPE_UNITY "Compile each folder as one unit; off, a rebuild after one edit is quicker" ON)

# voxpipe_add_sources(TARGET [UNIT name] pattern...)
#
# Adds the files under the current folder that match, but for those that another call has taken.
# CMake's unity build compiles the files of one pattern together, or with UNIT those of all patterns,
# so the names in their unnamed namespaces must differ.
function(voxpipe_add_sources target)
  cmake_parse_arguments(PARSE_ARGV 1 its "" UNIT "")
  set_target_properties(${target} PROPERTIES
    UNITY_BUILD ${VOXPIPE_UNITY}
    UNITY_BUILD_MODE GROUP
    UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
  string(REGEX REPLACE "([[*?])" "[\\1]" folder "${CMAKE_CURRENT_SOURCE_DIR}")
  foreach(pattern IN LISTS its_UNPARSED_ARGUMENTS)
    cmake_path(GET pattern PARENT_PATH parent)
    cmake_path(GET parent FILENAME unit)
    if(its_UNIT)
      set(unit ${its_UNIT})
    endif()
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${folder}/${pattern}")
    foreach(source IN LISTS sources)
      get_property(is_taken SOURCE ${source} PROPERTY UNITY_GROUP SET)
      if(NOT is_taken)
        set_property(SOURCE ${source} PROPERTY UNITY_GROUP ${unit})
        target_sources(${target} PRIVATE ${source})
      endif()
    endforeach()
  endforeach()
endfunction()
