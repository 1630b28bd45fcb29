courant_layer(study USES courant_run PRIVATE courant_linear)
