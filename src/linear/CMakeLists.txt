courant_layer(linear USES courant_grid PkgConfig::PETSC)
# The kernels' loops over axes must unroll, so that their packs stay in registers.
target_compile_options(courant_linear PRIVATE ${courant_peel_loops})
