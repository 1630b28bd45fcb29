# Each layer uses only those before it.
foreach(layer base formula grid io input linear models run api study cli)
  add_subdirectory(${layer})
endforeach()
