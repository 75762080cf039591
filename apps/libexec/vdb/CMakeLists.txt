# OpenVDB's templates are slow to compile, and slower still with sanitizers.
if(NOT VOXPIPE_SANITIZE)
  voxpipe_add_helper(vdb VISIBLE HEADERS openvdb/openvdb.h boost/version.hpp LIBRARIES openvdb Imath tbb)
endif()
