#include "cli/plot.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>

#include "cli/command.hpp"
#include "cli/failure.hpp"
#include "study/process.hpp"

namespace courant {
namespace {

namespace fs = std::filesystem;

/// Launchers tell each process its rank in the environment.
bool is_first_rank() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}) {
    if (const char* rank = std::getenv(name)) return std::strcmp(rank, "0") == 0;
  }
  return true;
}

/// Beside the program in a build folder; beside its `bin` once installed.
fs::path package_folder() {
  constexpr const char* package = "share/courant/python";
  std::error_code ignored;
  const fs::path home = fs::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const fs::path& prefix : {home, home.parent_path()}) {
    if (fs::exists(prefix / package / "courant/plot.py", ignored)) return prefix / package;
  }
  throw bad_input(fmt::format("courant plot needs its Python package, which is not in {} or {}",
                              (home / package).string(), (home.parent_path() / package).string()));
}

/// Runs `code` with our package on the module path in place of the working directory, whose files
/// could otherwise pass for modules.
Names python_command(const std::string& python, const std::string& code) {
  return {python, "-B", "-c",
          "import sys; sys.path[:] = [sys.argv.pop(1), *filter(None, sys.path)]; " + code,
          package_folder().string()};
}

bool succeeds_silently(const Names& command) {
  const auto child =
      start_process(command, starting_environment(), {{STDOUT_FILENO}, {STDERR_FILENO}});
  return child && wait_for_process(*child) == 0;
}

Names module_command(const std::string& python, const std::string& module, const Names& words) {
  Names command = python_command(
      python, fmt::format("import runpy; runpy.run_module('{}', run_name='__main__')", module));
  command.insert(command.end(), words.begin(), words.end());
  return command;
}

/// Debian's packages belong to the system's Python, which need not be first on PATH.
Names candidate_pythons() {
  const char* chosen = std::getenv("COURANT_PYTHON");
  if (chosen != nullptr && *chosen != '\0') return {chosen};
  return {"python3", "/usr/bin/python3"};
}

/// If the last one lacks the packages too, `courant.plot` says so.
std::string choose_python() {
  const Names pythons = candidate_pythons();
  return *std::find_if(pythons.begin(), pythons.end() - 1, [](const std::string& python) {
    return succeeds_silently(python_command(python, "import h5py, matplotlib"));
  });
}

[[noreturn]] void execute_python(const Names& words) {
  Names command = module_command(choose_python(), "courant.plot", words);
  execvp(command[0].c_str(), null_terminated(command).data());
  const char* reason = std::strerror(errno);
  throw bad_input(fmt::format(
      "cannot start {}: {}\n  Set COURANT_PYTHON to a Python that has h5py and matplotlib.",
      in_quotes(command[0]), reason));
}

bool is_drawn(const std::string& module, const fs::path& report) {
  try {
    return std::ranges::any_of(candidate_pythons(), [&](const std::string& python) {
      return succeeds_silently(module_command(python, module, {report.string()}));
    });
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

ExitStatus become_plotter(const Names& words) {
  if (!is_first_rank()) return ExitStatus::finished;
  try {
    execute_python(words);
  } catch (const Error& error) {
    print_error(error);
    return error.status();
  }
}

void draw_report(const std::string& module, const fs::path& report, Console& console) {
  if (is_drawn("courant." + module, report)) return;
  console.warn(fmt::format(
      "{} was not drawn.\n  Set COURANT_PYTHON to a Python that has matplotlib; courant plot "
      "draws it from this folder.",
      fs::path(report).replace_extension(".png").string()));
}

Command plot_command() { return {"plot", "Draw the results of a run", {}}; }

}  // namespace courant
