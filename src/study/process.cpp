#include "study/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include <algorithm>
#include <cerrno>
#include <sstream>

#include "io/files.hpp"

namespace courant {
namespace {

/// A build for one level of CPU gives its launcher, since a job's nodes may have another.
Path program_path() {
  const Path own = std::filesystem::read_symlink("/proc/self/exe");
  const bool is_level = own.filename().string().starts_with("courant-x86-64") &&
                        own.parent_path().filename() == "libexec";
  return is_level ? own.parent_path().parent_path() / "bin/courant" : own;
}

}  // namespace

Names starting_environment() {
  std::istringstream original(read_text_file("/proc/self/environ").value_or(""));
  Names variables;
  for (std::string variable; std::getline(original, variable, '\0');) variables.push_back(variable);
  return variables;
}

std::vector<char*> null_terminated(Names& words) {
  std::vector<char*> pointers(words.size() + 1, nullptr);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  return pointers;
}

std::optional<pid_t> start_process(Names command, Names environment,
                                   const std::vector<Redirection>& redirections) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const auto& [stream, source] : redirections) {
    if (source) {
      posix_spawn_file_actions_adddup2(&actions, *source, stream);
    } else {
      posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
    }
  }
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, command[0].c_str(), &actions, nullptr, null_terminated(command).data(),
                   null_terminated(environment).data());
  posix_spawn_file_actions_destroy(&actions);
  if (error == 0) return child;
  errno = error;
  return std::nullopt;
}

std::optional<int> wait_for_process(pid_t child) {
  int status = 0;
  if (waitpid(child, &status, 0) != child) return std::nullopt;
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

Names launch_command(const std::string& launcher, int ranks, const Names& arguments) {
  Names words;
  std::istringstream text(launcher);
  for (std::string word; text >> word;) words.push_back(word);
  if (words.empty()) throw bad_input("the launcher is empty; name one, such as srun or mpirun");
  return joined(joined(words, {"-n", std::to_string(ranks), program_path().string()}), arguments);
}

}  // namespace courant
