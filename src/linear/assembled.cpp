#include "linear/assembled.hpp"

#include <fmt/format.h>

#include <string_view>

#include "linear/assembly.hpp"
#include "linear/banded_lu.hpp"
#include "linear/factor_memory.hpp"
#include "linear/packages.hpp"

namespace courant {
namespace {

/// Options that hold while this lives, unless the user has given them. BoomerAMG has no other way
/// in.
class DefaultOptions {
 public:
  explicit DefaultOptions(const char* prefix) : prefix_(prefix != nullptr ? prefix : "") {}
  ~DefaultOptions() {
    for (const std::string& name : added_) PetscOptionsClearValue(nullptr, name.c_str());
  }
  DefaultOptions(const DefaultOptions&) = delete;
  DefaultOptions& operator=(const DefaultOptions&) = delete;

  void set(std::string_view key, const char* value) {
    const std::string name = fmt::format("-{}{}", prefix_, key);
    PetscBool given = PETSC_FALSE;
    petsc_check(PetscOptionsHasName(nullptr, nullptr, name.c_str(), &given));
    if (given == PETSC_TRUE) return;
    petsc_check(PetscOptionsSetValue(nullptr, name.c_str(), value));
    added_.push_back(name);
  }

 private:
  std::string prefix_;
  std::vector<std::string> added_;
};

KSPType krylov_type(const Stencil& a, Assembled method) {
  if (method == Assembled::cg) return KSPCG;
  if (method == Assembled::amg || method == Assembled::plain_amg)
    return a.is_symmetric ? KSPCG : KSPGMRES;
  return KSPPREONLY;
}

/// Sparse coarse grids and long-range interpolation (De Sterck and others 2008).
void choose_boomeramg(DefaultOptions& options) {
  options.set("pc_type", PCHYPRE);
  options.set("pc_hypre_boomeramg_coarsen_type", "HMIS");
  options.set("pc_hypre_boomeramg_interp_type", "ext+i");
  options.set("pc_hypre_boomeramg_P_max", "4");
  options.set("pc_hypre_boomeramg_no_CF", "true");
}

/// PETSc's smoothed aggregation. Its defaults ignore anisotropy and jumps, and assume symmetry.
void choose_gamg(bool is_plain, DefaultOptions& options) {
  options.set("pc_type", PCGAMG);
  options.set("pc_gamg_threshold", is_plain ? "0.08" : "0.02");
  options.set("mg_levels_ksp_type", KSPRICHARDSON);
  options.set("mg_levels_ksp_max_it", "1");
  options.set("mg_levels_pc_type", PCSOR);
  options.set("mg_coarse_sub_pc_factor_zeropivot", "0");
  if (!is_plain) return;
  // Constant interpolation needs slow coarsening and W cycles (Notay 2010).
  options.set("pc_gamg_agg_nsmooths", "0");
  options.set("pc_gamg_aggressive_coarsening", "0");
  options.set("pc_mg_cycle_type", "w");
}

void choose_amg(Assembled method, DefaultOptions& options) {
  const bool has_hypre = petsc_has("hypre");
  if (has_hypre) {
    choose_boomeramg(options);
  } else {
    choose_gamg(method == Assembled::plain_amg, options);
  }
  // On the coarsest grid, one cycle would be slower to converge than the levels above it.
  if (method != Assembled::amg_cycle) return;
  options.set(has_hypre ? "pc_hypre_boomeramg_max_iter" : "pc_mg_multiplicative_cycles", "3");
}

void choose_lu(const Block& block, Assembled method, DefaultOptions& options) {
  const bool is_shared = block.communicator().size() > 1;
  if (method == Assembled::direct && petsc_has("mumps")) {
    options.set("pc_type", PCLU);
    options.set("pc_factor_mat_solver_type", MATSOLVERMUMPS);
    options.set("mat_mumps_icntl_14", "100");  // per cent of room for pivoting
    reserve_blas_memory();
  } else if (method == Assembled::direct && is_shared && petsc_has("superlu_dist")) {
    options.set("pc_type", PCLU);
    options.set("pc_factor_mat_solver_type", MATSOLVERSUPERLU_DIST);
    reserve_blas_memory();
  } else {
    options.set("pc_type", is_shared ? PCREDUNDANT : PCLU);
  }
}

void set_up_method(GoalKsp& ksp, Assembled method, DefaultOptions& options) {
  // PETSc's own threshold is absolute, and a problem may have any scale.
  options.set("pc_factor_zeropivot", "0");
  options.set("redundant_pc_factor_zeropivot", "0");
  if (method == Assembled::banded) {
    set_banded_lu(ksp.preconditioner());
  } else {
    ksp.read_options();
  }
  ksp.set_up();
}

bool is_amg(Assembled method) {
  return method == Assembled::amg || method == Assembled::plain_amg ||
         method == Assembled::amg_cycle;
}

Workload workload_of(Assembled method) {
  if (method == Assembled::cg) return {"conjugate gradients"};
  return is_amg(method) ? Workload{"algebraic multigrid (AMG)"} : direct_solver_work;
}

class AssembledIteration : public Iteration {
 public:
  AssembledIteration(const Stencil& a, Assembled method, const char* prefix)
      : work_(workload_of(method)),
        numbering_(a),
        matrix_(numbering_.assemble(true)),
        b_(numbering_.make_vec()),
        x_(numbering_.make_vec()),
        // The residual of plain CG may grow for as many iterations as the grid is long.
        ksp_(*a.block, prefix, krylov_type(a, method), method == Assembled::cg ? 20000 : 30, 0.9) {
    petsc_check(KSPSetOperators(ksp_.handle(), matrix_, matrix_));
    DefaultOptions options(prefix);
    if (method == Assembled::cg) {
      options.set("pc_type", PCJACOBI);
    } else if (is_amg(method)) {
      choose_amg(method, options);
    } else {
      choose_lu(*a.block, method, options);
    }
    set_up_method(ksp_, method, options);
  }

  Headway iterate(const Field& b, Field& x, const Goal& goal) override {
    const Working working(work_);
    numbering_.pack(b, b_, true);
    numbering_.pack(x, x_, false);
    Goal weighted = goal;
    // The residual here is weighted by volume, and updated rather than computed.
    weighted.reduction *= 0.5;
    const Headway headway = ksp_.solve(b_, x_, weighted);
    numbering_.unpack(x_, x);
    return headway;
  }

  std::string description() const override { return describe_assembled(ksp_); }

 private:
  Workload work_;
  Numbering numbering_;
  Owned<Mat> matrix_;
  Owned<Vec> b_;
  Owned<Vec> x_;
  GoalKsp ksp_;
};

}  // namespace

std::unique_ptr<Iteration> make_assembled(const Stencil& a, Assembled method, const char* prefix) {
  const Working working(workload_of(method));
  return std::make_unique<AssembledIteration>(a, method, prefix);
}

std::string describe_assembled(const GoalKsp& ksp) {
  KSPType krylov = nullptr;
  PCType type = nullptr;
  petsc_check(KSPGetType(ksp.handle(), &krylov));
  petsc_check(PCGetType(ksp.preconditioner(), &type));
  const std::string_view name = type;
  const std::string method = name == PCHYPRE || name == PCGAMG
                                 ? fmt::format("algebraic multigrid ({})", name)
                             : name == PCLU || name == PCREDUNDANT || name == PCSHELL
                                 ? "direct LU factorisation"
                                 : fmt::format("the preconditioner {}", name);
  return krylov == std::string_view(KSPPREONLY) ? method
                                                : fmt::format("{} with {}", krylov, method);
}

void set_up_direct(GoalKsp& ksp, const Block& block, Assembled method) {
  DefaultOptions options(nullptr);
  choose_lu(block, method, options);
  // Along a line, small pivots multiply up, and the largest ones cost little fill.
  if (block.dimensions() == 1) options.set("mat_mumps_cntl_1", "1");
  set_up_method(ksp, method, options);
}

}  // namespace courant
