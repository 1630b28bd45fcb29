courant_layer(run USES courant_catalogue courant_io)
set_source_files_properties(output/summary.cpp PROPERTIES
  COMPILE_DEFINITIONS "COURANT_VERSION=\"${PROJECT_VERSION}\"")
