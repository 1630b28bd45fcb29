courant_layer(formula USES courant_base)
