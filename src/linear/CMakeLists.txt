courant_layer(linear USES courant_grid PkgConfig::PETSC)
