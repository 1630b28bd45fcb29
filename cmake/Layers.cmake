# courant_layer(NAME [USES targets...] [PRIVATE targets...])
# Makes the library courant_NAME from the sources in the current folder and below.
function(courant_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "USES;PRIVATE")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(courant_${name} STATIC ${sources})
  target_include_directories(courant_${name} PUBLIC "${PROJECT_SOURCE_DIR}/src")
  target_link_libraries(courant_${name} PUBLIC courant_flags ${layer_USES} PRIVATE ${layer_PRIVATE})
endfunction()
