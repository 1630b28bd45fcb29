#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <utility>

#include "study/batch/batch.hpp"

#include "study/process.hpp"

namespace courant {
namespace {

/// The long option of sbatch that a variable stands for, or the one that it contradicts.
std::optional<std::string> option_of_variable(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, const char*>, 10> irregular{{
      {"SBATCH_TIMELIMIT", "time"},
      {"SBATCH_MEM_PER_NODE", "mem"},
      {"SBATCH_MEM_PER_CPU", "mem"},
      {"SBATCH_MEM_PER_GPU", "mem"},
      {"SBATCH_REQ_SWITCH", "switches"},
      {"SBATCH_WAIT4SWITCH", "switches"},
      {"SBATCH_NO_REQUEUE", "requeue"},
      {"SBATCH_REQUEUE", "no-requeue"},
      {"SLURM_CLUSTERS", "clusters"},
      {"SLURM_HINT", "hint"},
  }};
  for (const auto& [variable, option] : irregular) {
    if (name == variable) return option;
  }
  constexpr std::string_view prefix = "SBATCH_";
  if (!name.starts_with(prefix)) return std::nullopt;
  return canonical_name(name.substr(prefix.size()));
}

bool has_directive(const std::string& script, const std::string& option) {
  const auto has = [&](const char* end) {
    return script.find("\n#SBATCH --" + option + end) != std::string::npos;
  };
  return has("=") || has("\n") || (option == "mem" && has("-per-"));
}

/// Whether `variable`, as "NAME=value", would overrule one of the directives of `script`, or else
/// make several jobs of it, signal it, split its log, or keep it from requeueing off a failed node.
bool overrules_directive(const std::string& variable, const std::string& script) {
  constexpr std::array<std::string_view, 4> harmful{"SBATCH_ARRAY_INX", "SBATCH_SIGNAL",
                                                    "SBATCH_ERROR", "SBATCH_NO_KILL"};
  const std::string name = variable.substr(0, variable.find('='));
  const std::optional<std::string> option = option_of_variable(name);
  return std::ranges::count(harmful, name) > 0 || (option && has_directive(script, *option));
}

/// The job inherits it.
Names sbatch_environment(const std::string& script) {
  Names variables = starting_environment();
  std::erase_if(variables,
                [&](const std::string& variable) { return overrules_directive(variable, script); });
  return variables;
}

Error sbatch_unavailable(int error, const Path& script) {
  return bad_input(fmt::format("cannot start sbatch: {}.\n  The job's script is in {}.",
                               std::generic_category().message(error), script.string()));
}

/// What sbatch prints; nothing if it fails. Its errors and warnings go straight to the user.
std::optional<std::string> sbatch_reply(const Path& script) {
  const Names command{"sbatch", "--parsable", std::filesystem::absolute(script).string()};
  const Names environment = sbatch_environment(read_text_file(script).value_or(""));
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw sbatch_unavailable(errno, script);

  const auto child = start_process(command, environment, {{STDOUT_FILENO, ends[1]}});
  const int error = errno;
  close(ends[1]);
  std::string reply;
  for (char c = 0; read(ends[0], &c, 1) == 1;) reply += c;
  close(ends[0]);
  if (!child) throw sbatch_unavailable(error, script);
  if (wait_for_process(*child) != 0) return std::nullopt;
  return reply;
}

}  // namespace

std::string submit_script(const Path& script) {
  std::optional<std::string> reply = sbatch_reply(script);
  if (!reply) throw bad_input("sbatch refused the job in " + script.string());
  // The last line is "ID" or "ID;CLUSTER"; a site's wrapper may print others before it.
  if (reply->ends_with('\n')) reply->pop_back();
  const std::string line = reply->substr(reply->rfind('\n') + 1);
  return line.substr(0, line.find(';'));
}

}  // namespace courant
