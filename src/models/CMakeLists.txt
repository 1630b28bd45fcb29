foreach(family common hyperbolic diffusion stencil elliptic parabolic wave lagrangian catalogue)
  add_subdirectory(${family})
endforeach()
