courant_layer(grid USES courant_base)
