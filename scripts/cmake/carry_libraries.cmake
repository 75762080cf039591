# Run by CPack on the staged files. Adds every shared library but the C and C++ runtimes: a bare
# system lacks them, and the next release of a system has them under other names.
set(prefix ${CPACK_TEMPORARY_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX})
set(carried ${prefix}/libexec/voxpipe/lib)
set(notices ${prefix}/share/doc/voxpipe/notices)

file(GLOB programs ${prefix}/bin/* ${prefix}/libexec/voxpipe/voxpipe-*)
list(FILTER programs EXCLUDE REGEX /voxfarm$)
file(GET_RUNTIME_DEPENDENCIES EXECUTABLES ${programs} RESOLVED_DEPENDENCIES_VAR libraries
     PRE_EXCLUDE_REGEXES "^ld-linux" "^lib(c|dl|gcc_s|m|pthread|rt|stdc\\+\\+)\\.so")

file(MAKE_DIRECTORY ${carried} ${notices})
foreach(library IN LISTS libraries)
  cmake_path(GET library FILENAME name)
  file(REAL_PATH ${library} file)
  file(COPY_FILE ${file} ${carried}/${name})

  cmake_path(GET file FILENAME real_name)
  execute_process(COMMAND dpkg-query --search */${real_name} OUTPUT_VARIABLE owner ERROR_QUIET)
  string(REGEX MATCH "^[^:]+" package "${owner}")
  if(EXISTS /usr/share/doc/${package}/copyright)
    file(COPY_FILE /usr/share/doc/${package}/copyright ${notices}/${package})
  else()
    message(WARNING "No notice of copyright was found for ${name}; add it before you pass this on")
  endif()
endforeach()

if(NOT CPACK_GENERATOR STREQUAL DEB)
  file(CREATE_LINK voxtranslate ${prefix}/bin/translate SYMBOLIC)
endif()
