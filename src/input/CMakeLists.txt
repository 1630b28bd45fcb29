courant_layer(input USES courant_formula courant_grid PRIVATE tomlplusplus::tomlplusplus)
