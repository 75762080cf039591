# Each folder is a helper program, which is built if its library is there. See core/helper.hpp.
set(VOXPIPE_WITHOUT "" CACHE STRING "Helpers not to build, such as vdb;scenes")

add_library(voxpipe_serve OBJECT serve.cpp)
target_include_directories(voxpipe_serve PUBLIC ${PROJECT_SOURCE_DIR}/apps)
target_link_libraries(voxpipe_serve PUBLIC voxpipe fmt::fmt)
if(VOXPIPE_SANITIZE)
  target_compile_definitions(voxpipe_serve PRIVATE VOXPIPE_IS_SANITIZED)
endif()
add_custom_target(voxpipe_helpers)

# Makes libexec/voxpipe/voxpipe-NAME of the current folder, as the target voxpipe_NAME_helper,
# unless one of its HEADERS or LIBRARIES is missing. VISIBLE is for a library that must share the
# static members of its templates with the program.
function(voxpipe_add_helper name)
  cmake_parse_arguments(PARSE_ARGV 1 its VISIBLE "" "HEADERS;LIBRARIES")
  foreach(header IN LISTS its_HEADERS)
    string(MAKE_C_IDENTIFIER VOXPIPE_FOLDER_OF_${header} found)
    find_path(${found} ${header})
    list(APPEND includes ${${found}})
  endforeach()
  foreach(library IN LISTS its_LIBRARIES)
    find_library(VOXPIPE_LIBRARY_${library} ${library})
    list(APPEND libraries ${VOXPIPE_LIBRARY_${library}})
  endforeach()
  if("${includes};${libraries}" MATCHES "-NOTFOUND")
    message(STATUS "voxpipe-${name} is left out, for want of ${its_LIBRARIES}")
    return()
  endif()

  add_executable(voxpipe_${name}_helper)
  voxpipe_add_sources(voxpipe_${name}_helper UNIT ${name} *.cpp)
  if(its_VISIBLE)
    target_compile_options(voxpipe_${name}_helper PRIVATE -fvisibility=default)
  else()
    target_precompile_headers(voxpipe_${name}_helper REUSE_FROM voxpipe_hot)
  endif()
  target_include_directories(voxpipe_${name}_helper SYSTEM PRIVATE ${includes})
  target_link_libraries(voxpipe_${name}_helper PRIVATE voxpipe_serve ${libraries})
  set_target_properties(voxpipe_${name}_helper PROPERTIES
    OUTPUT_NAME voxpipe-${name}
    RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/libexec/voxpipe>)
  add_dependencies(voxpipe_helpers voxpipe_${name}_helper)
endfunction()

file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
list(TRANSFORM folders REPLACE "/.*" "")
foreach(folder IN LISTS folders)
  if(NOT folder IN_LIST VOXPIPE_WITHOUT)
    add_subdirectory(${folder})
  endif()
endforeach()
