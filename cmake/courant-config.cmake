# Read by find_package(courant); defines the target courant::courant.
include(CMakeFindDependencyMacro)
find_dependency(MPI COMPONENTS CXX)
find_dependency(fmt)
find_dependency(tomlplusplus)

include("${CMAKE_CURRENT_LIST_DIR}/courant-targets.cmake")
