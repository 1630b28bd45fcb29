foreach(family common hyperbolic catalogue)
  add_subdirectory(${family})
endforeach()
