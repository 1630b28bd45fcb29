#include "run/run.hpp"

#include "cli/command.hpp"
#include "cli/common_parameters.hpp"

namespace courant {
namespace {

ExitStatus execute_run(const Arguments& arguments, const Communicator& world) {
  const RunOptions options{.directory = arguments.text("--output"),
                           .resume = arguments.has("--resume"),
                           .force = arguments.has("--force"),
                           .quiet = arguments.has("--quiet"),
                           .wall_time = arguments.seconds("--wall-time")};
  if (options.resume && options.force) {
    throw bad_input("--resume keeps earlier results and --force replaces them; give only one");
  }
  return run_case(load_case(arguments, world), options, world);
}

}  // namespace

Command run_command() {
  using enum Parameter::Kind;
  return {"run", "Solve a case",
          case_parameters({
              output_parameter("the case's name.out"),
              {"--resume", flag, "Go on from the newest checkpoint, if there is one"},
              {"--force", flag, "Replace the results of an earlier run"},
              {"--wall-time", optional, "Stop with a checkpoint after this long: 1h50m", "TIME"},
              {"--quiet", flag, "Print no progress or summary"},
          }),
          execute_run};
}

}  // namespace courant
