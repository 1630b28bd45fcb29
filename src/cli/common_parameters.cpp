#include "cli/common_parameters.hpp"

namespace courant {

std::vector<Parameter> case_parameters(const std::vector<Parameter>& others) {
  using enum Parameter::Kind;
  std::vector<Parameter> parameters{
      {"CASE", required, "A case file; courant examples prints some"},
      {"--set", repeatable, "Override a key of the case; repeatable", "TABLE.KEY=VALUE"},
      {"--unset", repeatable, "Remove a key from the case; repeatable", "TABLE.KEY"},
      {"--", trailing, "Options for PETSc, added to solver.petsc", "PETSC_OPTIONS"},
  };
  parameters.insert(parameters.end(), others.begin(), others.end());
  return parameters;
}

CaseSource load_source(const Arguments& arguments, const Communicator& world) {
  const Overrides overrides{.set = arguments.list("--set"),
                            .unset = arguments.list("--unset"),
                            .petsc = arguments.list("--")};
  return load_source(arguments.text("CASE"), overrides, world);
}

Parameter json_parameter() { return {"--json", Parameter::Kind::flag, "Print JSON instead"}; }

}  // namespace courant
