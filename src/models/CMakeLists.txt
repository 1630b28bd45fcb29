foreach(family common hyperbolic diffusion stencil elliptic parabolic wave lagrangian flow
               catalogue)
  add_subdirectory(${family})
endforeach()
