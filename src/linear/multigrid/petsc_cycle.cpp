#include "linear/multigrid/petsc_cycle.hpp"

#include <fmt/format.h>

#include <cmath>
#include <string_view>
#include <utility>

#include "linear/assembly.hpp"
#include "linear/multigrid/in_place_ksp.hpp"

namespace courant {
namespace {

using enum VecField::Access;

/// A start by full multigrid costs a third of a cycle more, which a rough solve would not win back.
constexpr double many_cycles_reduction = 1e-3;

/// A level as PCMG's callbacks see it.
struct LevelShell {
  Hierarchy::Level& level;
  /// PCMG asks for a residual and then for its restriction. The first call only notes its arguments
  /// here, so that the second can do both in one pass and the residual is never stored.
  Vec b = nullptr;
  Vec x = nullptr;
  Vec unwritten_residual = nullptr;
  Vec coarse_b = nullptr;  ///< where that restriction went
  /// Whether the coming cycle's first smoothing and its restriction are done already.
  bool is_ahead = false;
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
    if (std::exchange(context.is_ahead, false)) return;
    Hierarchy::Level& level = context.level;
    VecField out(coarse, level.coarse.layout, write);
    if (std::exchange(context.unwritten_residual, nullptr) == fine) {
      context.coarse_b = coarse;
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
    const auto& context = context_of<LevelShell>(shell);
    if (sweeps == 0 || context.is_ahead) return;
    Hierarchy::Level& level = context.level;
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

bool is_square(Mat matrix) {
  PetscInt rows = 0;
  PetscInt columns = 0;
  petsc_check(MatGetSize(matrix, &rows, &columns));
  return rows == columns;
}

class PetscCycle : public Iteration, private InPlaceCycles {
 public:
  PetscCycle(std::shared_ptr<Hierarchy> hierarchy, Outer outer, bool assemble)
      : hierarchy_(std::move(hierarchy)),
        is_plain_(outer != Outer::gmres),
        assemble_(assemble),
        ksp_(*hierarchy_->finest().block, nullptr, is_plain_ ? KSPRICHARDSON : KSPGMRES,
             is_plain_ ? 2 : 8, is_plain_ ? 0.25 : 0.5) {
    if (outer == Outer::in_place) set_in_place(ksp_.handle(), *this);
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
    if (outer_type() == in_place_ksp && !shells_.empty()) join_finest_smoothings(pc);
  }

  Headway iterate(const Field& b, Field& x, const Goal& goal) override {
    const Block& block = *hierarchy_->finest().block;
    residual_ = goal.first_residual;
    // Half-injection suits residuals only, not right sides.
    starts_full_ = goal.is_from_zero && goal.reduction < many_cycles_reduction &&
                   !hierarchy_->settings().injection;
    Headway headway = ksp_.solve(as_vec(block, b), as_vec(block, x), goal);
    if (outer_type() == in_place_ksp) headway.true_residual = residual_;
    return headway;
  }

  std::string description() const override {
    const std::string_view outer = outer_type();
    const bool is_accelerated = outer != KSPRICHARDSON && outer != in_place_ksp;
    return fmt::format("{}multigrid, {}", is_accelerated ? fmt::format("{} with ", outer) : "",
                       hierarchy_->description());
  }

 private:
  std::string_view outer_type() const {
    KSPType type = nullptr;
    petsc_check(KSPGetType(ksp_.handle(), &type));
    return type;
  }

  /// Cycles in place end with the first smoothing of the next. The residual to judge is then the
  /// one to restrict, and a cycle passes through the finest grid three times instead of five.
  void join_finest_smoothings(PC pc) {
    const MultigridSettings& settings = hierarchy_->settings();
    KSP smoother = nullptr;
    petsc_check(PCMGGetSmootherUp(pc, static_cast<PetscInt>(shells_.size()), &smoother));
    set_smoother(smoother, shells_.front(), settings.post + settings.pre);
  }

  double residual(PetscInt done, Vec b_vec, Vec x_vec) override {
    const Stencil& a = hierarchy_->finest();
    VecField b(b_vec, a.layout, read);
    VecField x(x_vec, a.layout, read);
    if (!shells_.empty()) shells_.front().is_ahead = done > 0;
    if (done > 0 && !shells_.empty()) {
      Hierarchy::Level& level = shells_.front().level;
      VecField coarse_b(shells_.front().coarse_b, level.coarse.layout, write);
      const double squares = level.restriction.apply_to_residual(*b, *x, *coarse_b);
      residual_ = std::sqrt(a.block->communicator().sum(squares));
    } else if (done > 0 || !residual_) {
      residual_ = residual_norms(a, *b, *x).whole;
    }
    return *residual_;
  }

  void cycle(PetscInt done, Vec b, Vec x, Vec work) override {
    PC pc = ksp_.preconditioner();
    if (done == 0 && starts_full_) {
      is_coarsest_start_ = true;
      petsc_check(PCMGSetType(pc, PC_MG_FULL));
      petsc_check(PCApply(pc, b, x));
      petsc_check(PCMGSetType(pc, PC_MG_MULTIPLICATIVE));
      return;
    }
    PetscInt cycles = 0;
    PCRichardsonConvergedReason reason{};
    petsc_check(PCApplyRichardson(pc, b, x, work, 0, 0, 0, 1, PETSC_FALSE, &cycles, &reason));
  }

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
    petsc_check(KSPSetInitialGuessNonzero(ksp, PETSC_TRUE));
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
    // Padding can make both levels' vectors as long, and newer PETSc then asks for the transpose.
    if (is_square(down)) set_operation(down, MATOP_MULT_TRANSPOSE, restrict_vector);
    petsc_check(PCMGSetRestriction(pc, index, down));
    const Owned<Mat> up = make_shell(block, fine, coarse, &shell);
    set_operation(up, MATOP_MULT, interpolate);
    set_operation(up, MATOP_MULT_ADD, interpolate_and_add);
    petsc_check(PCMGSetInterpolation(pc, index, up));
  }

  void set_coarsest(PC pc) {
    KSP ksp = nullptr;
    PC solver = nullptr;
    petsc_check(PCMGGetCoarseSolve(pc, &ksp));
    set_operators(ksp, hierarchy_->coarsest());
    petsc_check(KSPSetType(ksp, KSPPREONLY));
    petsc_check(KSPGetPC(ksp, &solver));
    const auto solve = [this](const Field& b, Field& x) {
      if (std::exchange(is_coarsest_start_, false)) return hierarchy_->start_coarsest(b, x, {});
      hierarchy_->solve_coarsest(b, x);
    };
    set_shell_preconditioner(solver, hierarchy_->coarsest().layout, solve);
  }

  std::shared_ptr<Hierarchy> hierarchy_;
  bool is_plain_;
  bool assemble_;
  std::deque<LevelShell> shells_;
  std::optional<double> residual_;  ///< the latest true one
  bool starts_full_ = false;
  bool is_coarsest_start_ = false;  ///< whether the next coarsest solve begins a full pass
  GoalKsp ksp_;
};

}  // namespace

std::unique_ptr<Iteration> make_petsc_cycle(std::shared_ptr<Hierarchy> levels, Outer outer,
                                            bool assemble) {
  return std::make_unique<PetscCycle>(std::move(levels), outer, assemble);
}

}  // namespace courant
