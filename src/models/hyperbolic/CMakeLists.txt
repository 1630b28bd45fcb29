courant_layer(hyperbolic USES courant_common PRIVATE courant_stencil)
# The kernels' loops over components must unroll, so that their packs stay in registers.
target_compile_options(courant_hyperbolic PRIVATE ${courant_peel_loops})
