courant_layer(study USES courant_run)
