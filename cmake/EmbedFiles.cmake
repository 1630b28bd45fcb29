# courant_embed_files(PATTERN HEADER SIGNATURE OUTPUT)
# Writes the source file that defines the function SIGNATURE of HEADER. That returns {stem, text}
# for each file that matches PATTERN.
function(courant_embed_files pattern header signature output)
  file(GLOB files CONFIGURE_DEPENDS "${pattern}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(rows "")
  foreach(file IN LISTS files)
    get_filename_component(name "${file}" NAME_WLE)
    # Every byte is escaped, so no text can end the literal.
    file(READ "${file}" bytes HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
    string(APPEND rows "      {\"${name}\", \"${bytes}\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT "${output}" @ONLY CONTENT [[
#include "@header@"

@signature@ {
  return {
@rows@  };
}
]])
endfunction()
