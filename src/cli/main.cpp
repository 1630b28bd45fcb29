#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <vector>

#include "base/runtime.hpp"
#include "cli/command.hpp"
#include "cli/failure.hpp"
#include "cli/launcher.hpp"
#include "cli/library_exits.hpp"
#include "cli/parser.hpp"
#include "cli/plot.hpp"
#include "cli/printing.hpp"
#include "run/restart/watchdog.hpp"

namespace courant {
namespace {

Command writing(Command command) {
  command.writes_files = true;
  command.parameters.push_back(
      {"--separate", Parameter::Kind::flag, "Work alone, though a launcher started other ranks"});
  return command;
}

std::vector<Command> commands() {
  return {writing(run_command()),
          check_command(),
          examples_command(),
          schemes_command(),
          writing(converge_command()),
          writing(analyze_command()),
          writing(qualify_command()),
          writing(submit_command()),
          writing(scale_command()),
          sample_command(),
          plot_command()};
}

std::string overview() {
  std::vector<Names> rows;
  for (const Command& command : commands()) rows.push_back({command.name, command.summary});
  return fmt::format(
      "Solves partial differential equations on structured grids, alone or under mpirun.\n\n"
      "Usage: courant COMMAND [ARGUMENTS]\n"
      "       courant COMMAND --help\n"
      "       courant --version\n\n"
      "Commands:\n{}\n"
      "For a start:\n"
      "  courant examples sod > sod.toml\n"
      "  courant run sod.toml\n"
      "  courant plot sod.out\n",
      format_table(rows, "  "));
}

Command find_command(const std::string& name) {
  Names names{"--help", "--version"};
  for (const Command& command : commands()) {
    if (command.name == name) return command;
    names.push_back(command.name);
  }
  throw bad_input("unknown command " + in_quotes(name) + suggestion(name, names));
}

ExitStatus execute_command(const Command& command, const Arguments& arguments,
                           const Communicator& world) {
  if (!command.writes_files) return command.execute(arguments, world);
  std::signal(SIGHUP, SIG_IGN);  // The results matter more than the terminal.
  if (arguments.has("--separate")) {
    const Communicator self(MPI_COMM_SELF);
    return report_failure(self, [&] { return command.execute(arguments, self); });
  }
  return refuse_unjoined_ranks(world) ? ExitStatus::bad_input : command.execute(arguments, world);
}

ExitStatus dispatch(const std::string& name, const Names& words, const Communicator& world) {
  if (name.empty()) throw bad_input("a command is needed.\n\n" + overview());
  if (name == "--help" || name == "-h") {
    print_once(world, overview());
  } else if (name == "--version") {
    print_once(world, "courant " COURANT_VERSION "\n");
  } else {
    const Command command = find_command(name);
    if (const auto arguments = parse_arguments(command, words)) {
      return execute_command(command, *arguments, world);
    }
    print_once(world, help_text(command));
  }
  return ExitStatus::finished;
}

ExitStatus run_program(const std::string& name, const Names& words) {
  guard_standard_streams();
  end_job_when_out_of_memory();
  if (name == plot_command().name) return become_plotter(words);
  if (name == run_command().name) remember_stop_signal();
  const Runtime runtime;
  explain_library_exits();
  const Communicator world(MPI_COMM_WORLD);
  return report_failure(world, [&] { return dispatch(name, words, world); });
}

}  // namespace
}  // namespace courant

int main(int argc, char** argv) {
  const courant::Names words(argv + std::min(argc, 2), argv + argc);
  return static_cast<int>(courant::run_program(argc > 1 ? argv[1] : "", words));
}
