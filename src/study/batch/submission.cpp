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

/// Whether `variable`, as "NAME=value", would overrule one of the directives of `script`.
bool overrules_directive(const std::string& variable, const std::string& script) {
  constexpr std::array<std::pair<const char*, const char*>, 8> rivals{{
      {"SBATCH_ACCOUNT=", "\n#SBATCH --account="},
      {"SBATCH_PARTITION=", "\n#SBATCH --partition="},
      {"SBATCH_TIMELIMIT=", "\n#SBATCH --time="},
      {"SBATCH_JOB_NAME=", "\n#SBATCH --job-name="},
      {"SBATCH_OUTPUT=", "\n#SBATCH --output="},
      {"SBATCH_SIGNAL=", "\n#SBATCH --signal="},
      {"SBATCH_NO_REQUEUE=", "\n#SBATCH --requeue"},
      {"SBATCH_REQUEUE=", "\n#SBATCH --no-requeue"},
  }};
  return std::ranges::any_of(rivals, [&](const auto& rival) {
    return variable.starts_with(rival.first) && script.find(rival.second) != std::string::npos;
  });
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
