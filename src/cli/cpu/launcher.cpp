// The `courant` of an installation that has a build for each level of x86-64: it becomes the best
// one that this CPU can run. It links no library, so that it adds nothing to the time to start.
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <string>

#include "base/error.hpp"

namespace {

struct Level {
  const char* name;
  bool runs_here;
};

/// The levels of the x86-64 psABI, best first. Not every compiler knows them by name.
std::array<Level, 3> levels() {
  const bool v3 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                  __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
  const bool v4 = v3 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                  __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512dq") &&
                  __builtin_cpu_supports("avx512vl");
  return {{{"x86-64-v4", v4}, {"x86-64-v3", v3}, {"x86-64", true}}};
}

int refuse(const std::string& message) {
  std::fprintf(stderr, "%s\n", message.c_str());
  return static_cast<int>(courant::ExitStatus::bad_input);
}

}  // namespace

int main(int /*argc*/, char** argv) {
  const auto all = levels();
  const char* given = std::getenv("COURANT_CPU");
  const std::string wanted = given != nullptr ? given : "";
  const auto* level = std::ranges::find_if(all, [&](const Level& each) {
    return wanted.empty() ? each.runs_here : wanted == each.name;
  });
  if (level == all.end()) {
    return refuse("COURANT_CPU is \"" + wanted + "\"; expected x86-64, x86-64-v3 or x86-64-v4.");
  }
  if (!level->runs_here) return refuse("COURANT_CPU is " + wanted + ", which this CPU cannot run.");
  std::error_code ignored;
  const auto bin = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  const std::string program = (bin.parent_path() / "libexec/courant-").string() + level->name;
  execv(program.c_str(), argv);
  const char* reason = std::strerror(errno);
  return refuse("cannot start " + program + ": " + reason);
}
