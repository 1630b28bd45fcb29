#include "run/planning/memory.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <limits>

#include "io/files.hpp"

namespace courant {
namespace {

constexpr double kibibyte = 1024;
/// What a 64-bit process can address; it stands for any limit that is not known.
constexpr double address_space = 0x1p47;

double free_bytes() {
  std::ifstream table("/proc/meminfo");
  for (std::string word; table >> word;) {
    if (double amount = 0; word == "MemAvailable:" && table >> amount) return amount * kibibyte;
  }
  return address_space;
}

/// The lowest number in the files `name` of `group` and of the groups above it.
double lowest_limit(const Path& mount, const Path& group, const char* name) {
  double lowest = address_space;
  for (Path level = group.relative_path();; level = level.parent_path()) {
    std::ifstream file(mount / level / name);
    if (double limit = 0; file >> limit) lowest = std::min(lowest, limit);
    if (level.empty()) return lowest;
  }
}

/// From lines "0::GROUP" (version 2) and "N:memory:GROUP" (version 1); see cgroups(7).
double control_group_bytes() {
  constexpr std::string_view unified = "0::";
  constexpr std::string_view separate = ":memory:";
  double lowest = address_space;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (line.starts_with(unified)) {
      const Path group = line.substr(unified.size());
      lowest = std::min(lowest, lowest_limit("/sys/fs/cgroup", group, "memory.max"));
    } else if (const std::size_t at = line.find(separate); at != std::string::npos) {
      const Path group = line.substr(at + separate.size());
      lowest =
          std::min(lowest, lowest_limit("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
    }
  }
  return lowest;
}

Communicator ranks_of_this_node(const Communicator& communicator) {
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator.handle(), MPI_COMM_TYPE_SHARED, communicator.rank(),
                      MPI_INFO_NULL, &node);
  return communicator.adopt(node);
}

}  // namespace

void require_memory(const Case& setup, const RunPlan& plan, const Communicator& communicator) {
  const Communicator node = ranks_of_this_node(communicator);
  communicator.agree([&] {
    if (!node.is_root()) return;
    const double needed = plan.bytes_per_rank * node.size();
    const double available = std::min(free_bytes(), control_group_bytes());
    if (needed <= available) return;
    throw bad_input(
        fmt::format("{}: a grid of {} cells needs {} of memory on a node that has {} "
                    "available.\n  Use fewer cells or more nodes.",
                    setup.file, format_cells(setup.problem.grid), format_bytes(needed),
                    format_bytes(available)));
  });
}

double peak_memory_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) * kibibyte;
}

}  // namespace courant
