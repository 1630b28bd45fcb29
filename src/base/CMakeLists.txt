courant_layer(base USES MPI::MPI_CXX fmt::fmt xsimd PRIVATE PkgConfig::PETSC)
# What nearly every source includes, parsed once for all layers.
target_precompile_headers(courant_base PRIVATE simd.hpp <fmt/format.h> <algorithm> <cmath> <filesystem>
  <functional> <map> <memory> <optional> <span> <string> <vector>)
