# All that it takes to build, run and test courant without root. See docs/building.md.
name: courant
channels:
  - conda-forge
  - nodefaults
dependencies:
  # the program
  - gcc >=12
  - gxx >=12
  - cmake >=3.22
  - ninja
  - pkg-config
  - openmpi
  - hdf5 =*=mpi_*
  - petsc >=3.18 real*
  - slepc >=3.18 real*
  - fmt
  - xsimd
  - tomlplusplus
  - nlohmann_json
  - cli11
  # courant plot
  - python >=3.11
  - h5py
  - matplotlib-base
  - pillow
  # the tests
  - gtest
  - gmock
  - rapidcheck
  - pytest
  - xarray
  - netcdf4
  - h5netcdf
