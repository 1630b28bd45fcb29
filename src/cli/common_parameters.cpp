#include "cli/common_parameters.hpp"

namespace courant {

std::vector<Parameter> case_parameters(const std::vector<Parameter>& others) {
  using enum Parameter::Kind;
  std::vector<Parameter> parameters{
      {"CASE", required, "A case file; courant examples prints some"},
      {"--set", repeatable, "Override a key of the case; repeatable", "TABLE.KEY=VALUE"},
      {"--unset", repeatable, "Remove a key from the case; repeatable", "TABLE.KEY"},
  };
  parameters.insert(parameters.end(), others.begin(), others.end());
  return parameters;
}

Case load_case(const Arguments& arguments, const Communicator& world) {
  const Overrides overrides{.set = arguments.list("--set"), .unset = arguments.list("--unset")};
  return load_case(arguments.text("CASE"), overrides, world);
}

Parameter json_parameter() { return {"--json", Parameter::Kind::flag, "Print JSON instead"}; }

}  // namespace courant
