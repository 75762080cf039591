# OpenVDB's templates are slow to compile, and slower still with sanitizers.
if(NOT VOXPIPE_SANITIZE)
  add_compile_options($<$<CONFIG:Release>:-O1>)
  voxpipe_add_helper(vdb HEADERS openvdb/openvdb.h boost/version.hpp LIBRARIES openvdb Imath tbb)
endif()
