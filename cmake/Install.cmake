# `cmake --install` and the Debian package. Nothing installed names its prefix, so it can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# `courant plot` counts on the places of bin, libexec and share, so they are fixed.
set_target_properties(courant PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
if(COURANT_CPU_LEVELS AND TARGET courant_launcher)
  include(CpuLevels)
else()
  install(TARGETS courant DESTINATION bin)
endif()
install(DIRECTORY src/python/courant DESTINATION share/courant/python
  PATTERN __pycache__ EXCLUDE PATTERN .mypy_cache EXCLUDE)
install(DIRECTORY jobs DESTINATION share/courant PATTERN quickstart EXCLUDE PATTERN *.out EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC)

set(config_folder "${CMAKE_INSTALL_LIBDIR}/cmake/courant")
install(DIRECTORY include/courant TYPE INCLUDE)
install(TARGETS courant_library EXPORT courant-targets
  INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT courant-targets NAMESPACE courant:: DESTINATION "${config_folder}")
write_basic_package_version_file(courant-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/courant-config.cmake "${PROJECT_BINARY_DIR}/courant-config-version.cmake"
  DESTINATION "${config_folder}")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The courant maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "parallel solver of PDEs on structured grids")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Solves partial differential equations in 1D, 2D and 3D with MPI, from case files
of formulas. Holds the program, its Python package, the C++ library and the manual.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_STRIP_FILES ON)
# dpkg-shlibdeps adds the shared libraries. The suggestions are for find_package(courant).
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, python3-h5py, python3-matplotlib, python3-pil")
string(JOIN ", " CPACK_DEBIAN_PACKAGE_SUGGESTS g++ cmake libopenmpi-dev libhdf5-openmpi-dev
  libpetsc-real-dev libslepc-real-dev libfmt-dev libtomlplusplus-dev)
include(CPack)
