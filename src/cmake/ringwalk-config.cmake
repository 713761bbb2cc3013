# find_package(ringwalk) provides the target ringwalk::ringwalk.
include(CMakeFindDependencyMacro)
find_dependency(MPI COMPONENTS CXX)
include(${CMAKE_CURRENT_LIST_DIR}/ringwalk-targets.cmake)
