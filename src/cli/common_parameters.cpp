#include "cli/common_parameters.hpp"

namespace courant {

std::vector<Parameter> case_parameters(const std::vector<Parameter>& others) {
  using enum Parameter::Kind;
  const std::vector<Parameter> own{
      {"CASE", required, "A case file; courant examples prints some"},
      {"--set", repeatable, "Override a key of the case; repeatable", "TABLE.KEY=VALUE"},
      {"--unset", repeatable, "Remove a key from the case; repeatable", "TABLE.KEY"},
      {"--", trailing, "Options for PETSc, added to solver.petsc", "PETSC_OPTIONS"},
  };
  return joined(own, others);
}

CaseSource load_source(const Arguments& arguments, const Communicator& world) {
  const Overrides overrides{.set = arguments.list("--set"),
                            .unset = arguments.list("--unset"),
                            .petsc = arguments.list("--")};
  return load_source(arguments.text("CASE"), overrides, world);
}

Parameter output_parameter(const std::string& usual) {
  return {"-o,--output", Parameter::Kind::optional, "Where results go; by default " + usual, "DIR"};
}

Parameter force_study_parameter() {
  return {"--force", Parameter::Kind::flag, "Replace files of the same names that no study wrote"};
}

Parameter json_parameter() { return {"--json", Parameter::Kind::flag, "Print JSON instead"}; }

}  // namespace courant
