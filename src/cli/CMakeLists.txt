include(EmbedFiles)
add_subdirectory(cpu)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
courant_embed_files("${PROJECT_SOURCE_DIR}/jobs/cases/*.toml" cli/examples.hpp
  "std::vector<courant::Example> courant::examples()" "${CMAKE_CURRENT_BINARY_DIR}/embedded_cases.cpp")
add_executable(courant ${sources} "${CMAKE_CURRENT_BINARY_DIR}/embedded_cases.cpp")
target_link_libraries(courant PRIVATE courant_cpu_check courant_study CLI11::CLI11)
set_target_properties(courant PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
set_source_files_properties(main.cpp PROPERTIES
  COMPILE_DEFINITIONS "COURANT_VERSION=\"${PROJECT_VERSION}\"")
# Optimising CLI11 would double the time to compile it, for code that runs once.
set_source_files_properties(parser.cpp PROPERTIES COMPILE_OPTIONS -O0)

# `courant plot` looks for its Python package here.
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/share/courant")
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/src/python" "${PROJECT_BINARY_DIR}/share/courant/python"
  SYMBOLIC)
