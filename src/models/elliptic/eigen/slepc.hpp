#pragma once

namespace courant {

/// Whether this build can solve eigenvalue problems.
bool has_slepc();

constexpr const char* lack_of_slepc =
    "an eigenvalue problem needs SLEPc, which this build of courant lacks.\n"
    "  Install the SLEPc that matches PETSc, or set SLEPC_DIR to it, and build courant again.";

}  // namespace courant
