// Turns "Illegal instruction" into a message. This must call no inline function that another file
// uses, since the linker might pick the copy that was compiled for the other CPU.
#include <cstdio>
#include <cstdlib>

#include "base/error.hpp"
#include "cpu_features.hpp"

namespace courant {
namespace {

/// Priority 101 is the first open to programs, and precedes all their static initialisers.
[[gnu::constructor(101)]] void require_cpu_features() {
  const char* missing = missing_cpu_feature();
  if (missing == nullptr) return;
  std::fprintf(stderr,
               "this CPU lacks %s, which courant was built to use (COURANT_ARCH=%s).\n"
               "  Build it on this machine, or for an older CPU: cmake -DCOURANT_ARCH=x86-64-v2\n",
               missing, built_for);
  std::_Exit(static_cast<int>(ExitStatus::bad_input));
}

}  // namespace
}  // namespace courant
