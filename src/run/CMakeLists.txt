courant_layer(run USES courant_catalogue courant_io)
