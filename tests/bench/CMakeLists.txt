add_executable(bench_bandwidth bandwidth.cpp)
target_link_libraries(bench_bandwidth PRIVATE courant_base)

add_executable(bench_divider divider.cpp)
target_link_libraries(bench_divider PRIVATE courant_base)

find_path(HYPRE_INCLUDE_DIR HYPRE_struct_ls.h PATH_SUFFIXES hypre)
find_library(HYPRE_LIBRARY HYPRE)
if(HYPRE_INCLUDE_DIR AND HYPRE_LIBRARY)
  add_executable(bench_hypre_poisson hypre_poisson.cpp)
  target_include_directories(bench_hypre_poisson SYSTEM PRIVATE "${HYPRE_INCLUDE_DIR}")
  target_link_libraries(bench_hypre_poisson PRIVATE courant_base "${HYPRE_LIBRARY}")
endif()
