foreach(family common hyperbolic diffusion elliptic parabolic catalogue)
  add_subdirectory(${family})
endforeach()
