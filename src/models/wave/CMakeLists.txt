courant_layer(wave USES courant_parabolic)
# The kernel's loops over axes must unroll, so that its packs stay in registers.
target_compile_options(courant_wave PRIVATE ${courant_peel_loops})
