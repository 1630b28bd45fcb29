courant_layer(api USES MPI::MPI_CXX PRIVATE courant_run)
target_include_directories(courant_api PUBLIC "${PROJECT_SOURCE_DIR}/include")

# What is installed: the objects of every layer so far, as one archive.
get_property(objects GLOBAL PROPERTY courant_layer_objects)
add_library(courant_library STATIC ${objects})
set_target_properties(courant_library PROPERTIES
  OUTPUT_NAME courant EXPORT_NAME courant LINKER_LANGUAGE CXX)
target_compile_features(courant_library INTERFACE cxx_std_17)
# PETSc, SLEPc and HDF5 are named by path, since only the builds that it was compiled for will do.
target_link_libraries(courant_library PUBLIC MPI::MPI_CXX PRIVATE fmt::fmt tomlplusplus::tomlplusplus
  ${SLEPC_LINK_LIBRARIES} ${PETSC_LINK_LIBRARIES} ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES})
