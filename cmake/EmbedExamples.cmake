# courant_embed_examples(FOLDER OUTPUT)
# Writes the source file that defines `examples()` from the case files in FOLDER.
function(courant_embed_examples folder output)
  file(GLOB cases CONFIGURE_DEPENDS "${folder}/*.toml")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${cases})
  set(rows "")
  foreach(case IN LISTS cases)
    get_filename_component(name "${case}" NAME_WLE)
    # Every byte is escaped, so no text can end the literal.
    file(READ "${case}" bytes HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
    string(APPEND rows "      {\"${name}\", \"${bytes}\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT "${output}" @ONLY CONTENT [[
#include "cli/examples.hpp"

std::vector<courant::Example> courant::examples() {
  return {
@rows@  };
}
]])
endfunction()
