#pragma once

#include <string>
#include <vector>

#include "base/communicator.hpp"
#include "base/error.hpp"
#include "cli/arguments.hpp"

namespace courant {

/// Something that a command accepts: "CASE", "--force" or "-o,--output". The last name is its key
/// in `Arguments`.
struct Parameter {
  /// `trailing` takes the options for another parser, which follow "--".
  enum class Kind { required, optional, repeatable, flag, trailing };

  std::string names;
  Kind kind = Kind::optional;
  std::string help;
  /// What stands for an option's value in the help.
  std::string placeholder = {};
};

struct Command {
  std::string name;
  std::string summary;
  std::vector<Parameter> parameters;
  /// Collective. Null for `plot`, which `main` hands to Python before MPI starts.
  ExitStatus (*execute)(const Arguments& arguments, const Communicator& world) = nullptr;
  /// Otherwise it only prints.
  bool writes_files = false;
};

Command run_command();
Command check_command();
Command examples_command();
Command schemes_command();
Command converge_command();
Command analyze_command();
Command qualify_command();
Command submit_command();
Command scale_command();
Command sample_command();
Command plot_command();

}  // namespace courant
