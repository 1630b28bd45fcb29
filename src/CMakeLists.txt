# Each layer uses only those before it.
foreach(layer base formula grid input io linear models run study cli)
  if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${layer}/CMakeLists.txt")
    add_subdirectory(${layer})
  endif()
endforeach()
