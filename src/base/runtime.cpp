#include "base/runtime.hpp"

#include <fmt/format.h>
#include <petscsys.h>

#include <csignal>

#include "base/error.hpp"
#include "base/mpi_start.hpp"
#include "base/options_file.hpp"
#include "base/text.hpp"
#include "base/workload.hpp"

namespace courant {
namespace {

/// PETSc's state is global, and so is the text of its last error.
std::string& last_message() {
  static std::string message;
  return message;
}

PetscErrorCode note_error(MPI_Comm /*ranks*/, int /*line*/, const char* /*function*/,
                          const char* /*file*/, PetscErrorCode code, PetscErrorType type,
                          const char* message, void* /*context*/) {
  if (type != PETSC_ERROR_INITIAL) return code;
  // The code alone does not tell: PETSc 3.18 gives a line number in its place.
  if (code == PETSC_ERR_MEM || has_allocation_failed()) {
    hold_out_of_memory(OutOfMemory());
  } else {
    last_message() = message != nullptr ? message : "";
  }
  return code;
}

/// A monitor that cannot be printed is no reason to end a solve.
void let_printing_fail() {
  static const auto print = PetscVFPrintf;
  PetscVFPrintf = [](FILE* stream, const char* format, va_list values) {
    const PetscErrorCode code = print(stream, format, values);
    return stream == stdout || stream == stderr ? PetscErrorCode{} : code;
  };
}

/// From 3.21 PETSc hands a Krylov basis to the BLAS in groups of vectors that happen to lie evenly
/// in memory. Its rounding would then differ between a run and its resumption.
void keep_sums_reproducible() {
  for (const char* option : {"-vec_mdot_use_gemv", "-vec_maxpy_use_gemv"}) {
    petsc_check(PetscOptionsSetValue(nullptr, option, "0"));
    PetscBool is_set = PETSC_FALSE;  // Asking marks it as used.
    petsc_check(PetscOptionsHasName(nullptr, nullptr, option, &is_set));
  }
}

}  // namespace

Runtime::Runtime() {
  // Past a limit on file size, a write should fail with a message and not end the process.
  std::signal(SIGXFSZ, SIG_IGN);
  int started = 0;
  MPI_Initialized(&started);
  if (started != 0) return;
  start_mpi();
  owns_mpi_ = true;
}

Runtime::~Runtime() {
  if (!owns_mpi_) return;
  if (PetscInitializeCalled == PETSC_TRUE) PetscFinalize();
  MPI_Finalize();
}

void use_petsc(const Communicator& communicator, const std::string& options) {
  std::string expanded;
  communicator.on_root([&] { expanded = expand_options_files(options); });
  communicator.broadcast(expanded);
  const bool is_running = PetscInitializeCalled == PETSC_TRUE;
  // Starting is collective over PETSc's world. Ranks outside this run cannot be part of that, nor
  // can those that started it in an earlier one.
  const bool all_start =
      !communicator.any(is_running) && communicator.size() == Communicator(MPI_COMM_WORLD).size();
  if (is_running) {
    petsc_check(PetscOptionsClear(nullptr));
  } else {
    let_printing_fail();
    PETSC_COMM_WORLD = all_start ? MPI_COMM_WORLD : MPI_COMM_SELF;
    petsc_check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
  }
  petsc_check(PetscPushErrorHandler(note_error, nullptr));
  keep_sums_reproducible();
  petsc_check(PetscOptionsInsertString(nullptr, expanded.c_str()));
  if (!is_running) petsc_check(PetscInitializeNoArguments());
}

void petsc_check(int code) {
  if (code == 0) return;
  throw_held_out_of_memory();
  const char* kind = nullptr;
  PetscErrorMessage(code, &kind, nullptr);
  const bool is_option = code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_ARG_OUTOFRANGE ||
                         code == PETSC_ERR_USER || code == PETSC_ERR_FILE_OPEN ||
                         code == PETSC_ERR_MISSING_FACTOR || code == PETSC_ERR_SUP;
  std::string message = last_message().empty() && kind != nullptr ? kind : last_message();
  if (code == PETSC_ERR_MISSING_FACTOR) {
    message += "\n  On several ranks, LU needs a PETSc with MUMPS, or -pc_type redundant.";
  }
  throw Error(is_option ? ExitStatus::bad_input : ExitStatus::numerical_failure,
              message.starts_with("PETSc: ") ? message : "PETSc: " + message);
}

std::vector<std::string> unused_petsc_options() {
  PetscInt count = 0;
  char** names = nullptr;
  char** values = nullptr;
  petsc_check(PetscOptionsLeftGet(nullptr, &count, &names, &values));
  std::vector<std::string> warnings;
  for (PetscInt i = 0; i < count; ++i) {
    const std::string name = names[i];
    if (name.starts_with("options_")) continue;  // PETSc reads these as it ends
    warnings.push_back(fmt::format("the PETSc option {} was not used", in_quotes('-' + name)));
  }
  petsc_check(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  return warnings;
}

}  // namespace courant
