find_package(benchmark REQUIRED)
find_package(TBB REQUIRED)
find_library(VOXPIPE_OPENVDB openvdb REQUIRED)

add_executable(bench_kernels kernels.cpp openvdb_masks.cpp)
target_link_libraries(bench_kernels PRIVATE voxpipe benchmark::benchmark TBB::tbb ${VOXPIPE_OPENVDB})
target_include_directories(bench_kernels PRIVATE ${PROJECT_SOURCE_DIR}/apps)
add_executable(measure measure.cpp)
add_executable(floor floor.cpp)
