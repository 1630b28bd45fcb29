#include "study/process.hpp"

#include <algorithm>
#include <sstream>

#include "io/files.hpp"

namespace courant {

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

Names launch_command(const std::string& launcher, int ranks, const Names& arguments) {
  Names words;
  std::istringstream text(launcher);
  for (std::string word; text >> word;) words.push_back(word);
  if (words.empty()) throw bad_input("the launcher is empty; name one, such as srun or mpirun");
  const Path program = std::filesystem::read_symlink("/proc/self/exe");
  return joined(joined(words, {"-n", std::to_string(ranks), program.string()}), arguments);
}

}  // namespace courant
