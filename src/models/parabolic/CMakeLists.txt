courant_layer(parabolic USES courant_diffusion PRIVATE courant_stencil)
# The kernels' loops over axes must unroll, so that their packs stay in registers.
target_compile_options(courant_parabolic PRIVATE ${courant_peel_loops})
