courant_layer(input USES courant_formula courant_grid PRIVATE courant_io tomlplusplus::tomlplusplus)
