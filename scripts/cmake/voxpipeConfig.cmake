include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(glm)
find_dependency(Threads)

include("${CMAKE_CURRENT_LIST_DIR}/voxpipeTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/add_asset.cmake")
