# Compiled here only so that they keep up with the code and the linters see them; `run` links them.
add_library(fuzz_targets OBJECT formula.cpp table.cpp)
target_link_libraries(fuzz_targets PRIVATE courant_input)
# Each defines libFuzzer's entry point.
set_target_properties(fuzz_targets PROPERTIES UNITY_BUILD OFF)
