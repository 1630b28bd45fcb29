courant_layer(catalogue USES courant_common
  PRIVATE courant_elliptic courant_flow courant_hyperbolic courant_lagrangian
          courant_parabolic courant_wave)
