courant_layer(common USES courant_input)
