courant_layer(flow USES courant_common courant_diffusion)
