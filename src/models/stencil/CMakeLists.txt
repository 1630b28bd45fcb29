courant_layer(stencil USES courant_diffusion)
