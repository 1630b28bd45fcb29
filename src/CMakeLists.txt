# Each layer uses only those before it.
foreach(layer base formula grid input io linear models run study cli)
  add_subdirectory(${layer})
endforeach()
