#include "linear/multigrid/petsc_cycle.hpp"

#include <fmt/core.h>

#include <string_view>

#include "linear/assembly.hpp"
#include "linear/multigrid/in_place_ksp.hpp"

namespace courant {
namespace {

using enum VecField::Access;

/// A level as PCMG's callbacks see it.
struct LevelShell {
  Hierarchy::Level& level;
  /// PCMG asks for a residual and then for its restriction. The first call only notes its arguments
  /// here, so that the second can do both in one pass and the residual is never stored.
  Vec b = nullptr;
  Vec x = nullptr;
  Vec unwritten_residual = nullptr;
};

PetscErrorCode note_residual(Mat shell, Vec b, Vec x, Vec r) {
  auto& context = context_of<LevelShell>(shell);
  context.b = b;
  context.x = x;
  context.unwritten_residual = r;
  return 0;
}

PetscErrorCode restrict_vector(Mat shell, Vec fine, Vec coarse) {
  return guarded([&] {
    auto& context = context_of<LevelShell>(shell);
    Hierarchy::Level& level = context.level;
    VecField out(coarse, level.coarse.layout, write);
    if (std::exchange(context.unwritten_residual, nullptr) == fine) {
      level.restriction.apply_to_residual(*VecField(context.b, level.a.layout, read),
                                          *VecField(context.x, level.a.layout, read), *out);
    } else {
      level.restriction.apply(*VecField(fine, level.a.layout, read), *out);
    }
  });
}

/// sum = fine + P coarse
PetscErrorCode interpolate_and_add(Mat shell, Vec coarse, Vec fine, Vec sum) {
  return guarded([&] {
    Hierarchy::Level& level = context_of<LevelShell>(shell).level;
    if (fine != sum) petsc_check(VecCopy(fine, sum));
    level.interpolation.add(*VecField(coarse, level.coarse.layout, read),
                            *VecField(sum, level.a.layout, write));
  });
}

PetscErrorCode interpolate(Mat shell, Vec coarse, Vec fine) {
  const PetscErrorCode code = VecZeroEntries(fine);
  return code != 0 ? code : interpolate_and_add(shell, coarse, fine, fine);
}

PetscErrorCode smooth(PC shell, Vec b, Vec x, Vec /*work*/, double /*rtol*/, double /*atol*/,
                      double /*dtol*/, PetscInt sweeps, PetscBool /*is_zero*/, PetscInt* done,
                      PCRichardsonConvergedReason* reason) {
  *done = sweeps;
  *reason = PCRICHARDSON_CONVERGED_ITS;
  return guarded([&] {
    Hierarchy::Level& level = context_of<LevelShell>(shell).level;
    if (sweeps > 0)
      level.relax(*VecField(b, level.a.layout, read), *VecField(x, level.a.layout, write), sweeps);
  });
}

/// One sweep as a preconditioner, for a Krylov smoother.
PetscErrorCode smooth_from_zero(PC shell, Vec b, Vec x) {
  PetscInt done = 0;
  PCRichardsonConvergedReason reason{};
  const PetscErrorCode code = VecZeroEntries(x);
  return code != 0 ? code : smooth(shell, b, x, nullptr, 0, 0, 0, 1, PETSC_TRUE, &done, &reason);
}

class PetscCycle : public Iteration {
 public:
  PetscCycle(std::shared_ptr<Hierarchy> hierarchy, Outer outer, bool assemble)
      : hierarchy_(std::move(hierarchy)),
        is_plain_(outer != Outer::gmres),
        assemble_(assemble),
        ksp_(*hierarchy_->finest().block, nullptr, is_plain_ ? KSPRICHARDSON : KSPGMRES,
             is_plain_ ? 2 : 8, is_plain_ ? 0.25 : 0.5) {
    if (outer == Outer::in_place) set_in_place(ksp_.handle(), hierarchy_->finest());
    PC pc = ksp_.preconditioner();
    auto index = static_cast<PetscInt>(hierarchy_->levels().size());
    petsc_check(PCSetType(pc, PCMG));
    petsc_check(PCMGSetLevels(pc, index + 1, nullptr));
    petsc_check(
        PCMGSetCycleType(pc, hierarchy_->settings().w_cycle ? PC_MG_CYCLE_W : PC_MG_CYCLE_V));
    set_operators(ksp_.handle(), hierarchy_->finest());
    for (Hierarchy::Level& level : hierarchy_->levels())
      set_level(pc, index--, shells_.emplace_back(LevelShell{level}));
    set_coarsest(pc);
    ksp_.read_options();
  }

  Headway iterate(const Field& b, Field& x, const Goal& goal) override {
    const Block& block = *hierarchy_->finest().block;
    return ksp_.solve(as_vec(block, b), as_vec(block, x), goal);
  }

  std::string description() const override {
    KSPType outer = nullptr;
    petsc_check(KSPGetType(ksp_.handle(), &outer));
    const bool is_accelerated =
        outer != std::string_view(KSPRICHARDSON) && outer != std::string_view(in_place_ksp);
    return fmt::format("{}multigrid, {}", is_accelerated ? fmt::format("{} with ", outer) : "",
                       hierarchy_->description());
  }

 private:
  void set_operators(KSP ksp, const Stencil& a) const {
    const Owned<Mat> shell =
        shell_matrix(*a.block, a.layout, [&a](const Field& x, Field& y) { apply(a, x, y); });
    const Owned<Mat> matrix = assemble_ ? assemble_padded(a) : Owned<Mat>();
    petsc_check(KSPSetOperators(ksp, shell, assemble_ ? Mat{matrix} : Mat{shell}));
  }

  void set_smoother(KSP ksp, LevelShell& shell, int sweeps) const {
    set_operators(ksp, shell.level.a);
    petsc_check(KSPSetType(ksp, KSPRICHARDSON));
    petsc_check(KSPSetTolerances(ksp, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, sweeps));
    PC pc = nullptr;
    petsc_check(KSPGetPC(ksp, &pc));
    petsc_check(PCSetType(pc, PCSHELL));
    petsc_check(PCShellSetContext(pc, &shell));
    petsc_check(PCShellSetApply(pc, smooth_from_zero));
    petsc_check(PCShellSetApplyRichardson(pc, smooth));
  }

  void set_level(PC pc, PetscInt index, LevelShell& shell) const {
    const MultigridSettings& settings = hierarchy_->settings();
    KSP smoother = nullptr;
    PetscBool is_distinct = PETSC_FALSE;
    petsc_check(
        PetscOptionsGetBool(nullptr, nullptr, "-pc_mg_distinct_smoothup", &is_distinct, nullptr));
    if (settings.pre != settings.post || is_distinct == PETSC_TRUE) {
      petsc_check(PCMGGetSmootherUp(pc, index, &smoother));
      set_smoother(smoother, shell, settings.post);
    }
    petsc_check(PCMGGetSmoother(pc, index, &smoother));
    set_smoother(smoother, shell, settings.pre);

    const Block& block = *shell.level.a.block;
    const Layout& fine = shell.level.a.layout;
    const Layout& coarse = shell.level.coarse.layout;
    const Owned<Mat> residual = make_shell(block, fine, fine, &shell);
    petsc_check(PCMGSetResidual(pc, index, note_residual, residual));
    // The two share one Mat, which PCMG replaces if it has to supply the second.
    petsc_check(PCMGSetResidualTranspose(pc, index, PCMGResidualTransposeDefault, residual));
    const Owned<Mat> down = make_shell(block, coarse, fine, &shell);
    set_operation(down, MATOP_MULT, restrict_vector);
    petsc_check(PCMGSetRestriction(pc, index, down));
    const Owned<Mat> up = make_shell(block, fine, coarse, &shell);
    set_operation(up, MATOP_MULT, interpolate);
    set_operation(up, MATOP_MULT_ADD, interpolate_and_add);
    petsc_check(PCMGSetInterpolation(pc, index, up));
  }

  void set_coarsest(PC pc) const {
    KSP ksp = nullptr;
    PC solver = nullptr;
    petsc_check(PCMGGetCoarseSolve(pc, &ksp));
    set_operators(ksp, hierarchy_->coarsest());
    petsc_check(KSPSetType(ksp, KSPPREONLY));
    petsc_check(KSPGetPC(ksp, &solver));
    set_shell_preconditioner(
        solver, hierarchy_->coarsest().layout,
        [this](const Field& b, Field& x) { hierarchy_->solve_coarsest(b, x); });
  }

  std::shared_ptr<Hierarchy> hierarchy_;
  bool is_plain_;
  bool assemble_;
  std::deque<LevelShell> shells_;
  GoalKsp ksp_;
};

}  // namespace

std::unique_ptr<Iteration> make_petsc_cycle(std::shared_ptr<Hierarchy> levels, Outer outer,
                                            bool assemble) {
  return std::make_unique<PetscCycle>(std::move(levels), outer, assemble);
}

}  // namespace courant
