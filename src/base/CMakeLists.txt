courant_layer(base USES MPI::MPI_CXX fmt::fmt xsimd PRIVATE PkgConfig::PETSC)
