#include "models/elliptic/eigen/eigenvalue.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input/grid_input.hpp"
#include "linear/krylov.hpp"
#include "models/common/options.hpp"
#include "models/diffusion/field_view.hpp"
#include "models/diffusion/solver_input.hpp"
#include "models/diffusion/terms_input.hpp"
#include "models/elliptic/eigen/lowest_modes.hpp"
#include "models/elliptic/scheme.hpp"

namespace courant {
namespace {

constexpr const char* no_effect = "on an eigenvalue problem";

struct EigenvalueSettings {
  Terms terms;
  EllipticScheme scheme;
  SolverSettings solver;
  std::size_t count = 1;
};

class EigenvalueModel final : public SteadyModel {
 public:
  EigenvalueModel(const Block& block, EigenvalueSettings settings)
      : block_(block), settings_(std::move(settings)) {}

  void initialize() override {
    const Working working(work());
    use_petsc(block_.communicator(), settings_.solver.petsc);
    shifted_ = std::make_unique<ShiftedOperator>(block_, settings_.terms, settings_.scheme,
                                                 settings_.solver);
    check_mode_search(*shifted_, settings_.count);
  }

  void solve() override {
    const Working working(work());
    modes_ = find_lowest_modes(*shifted_, settings_.count);
    warnings_ = unused_petsc_options();
  }

  Survey survey(double /*time*/) override {
    Survey survey;
    for (const Field& u : modes_.shapes) {
      survey_field(block_, shifted_->discretization(), u, survey);
    }
    return survey;
  }

  void read(std::size_t field, const Box& box, double* out) const override {
    read_field(shifted_->discretization(), modes_.shapes[field], box, out);
  }

  std::optional<SolverTally> solver() const override {
    SolverTally tally = shifted_ ? shifted_->tally() : SolverTally{};
    if (!modes_.shapes.empty()) tally.residual = modes_.residual;
    return tally;
  }

  std::vector<std::string> take_warnings() override { return std::exchange(warnings_, {}); }
  std::vector<double> eigenvalues() const override { return modes_.eigenvalues; }

 private:
  Workload work() const {
    return {"the eigenvalue solve",
            settings_.count > 1 ? "A lower equation.count needs less." : nullptr};
  }

  const Block& block_;
  EigenvalueSettings settings_;
  std::unique_ptr<ShiftedOperator> shifted_;
  Modes modes_;
  std::vector<std::string> warnings_;
};

Names read_mode_names(const Entry& table, const Scope& scope) {
  constexpr Index most = 500;
  const Entry entry = table.get("count", 1);
  const Index count = scope.integer(entry, 1);
  if (count > most) throw entry.must_be(fmt::format("at most {}", most));
  Names names;
  for (Index i = 1; i <= count; ++i) names.push_back(fmt::format("mode_{}", i));
  return names;
}

void require_homogeneous(const Terms& terms) {
  for (const Formula& k : terms.diffusivity) {
    if (!terms.uses_field(k)) continue;
    throw bad_input(k.origin + " uses u, but an eigenvalue problem must be linear");
  }
  const auto check = [&](const Rules& rules) {
    for (const Rule& rule : rules) {
      if (rule.value.expr.is_zero()) continue;
      throw bad_input(rule.value.origin +
                      ", but a side's value must be 0 in an eigenvalue problem" +
                      (terms.uses_field(rule.value) ? R"(; try a "robin" side)" : ""));
    }
  };
  std::ranges::for_each(terms.sides, check);
  check(terms.region_rules);
}

EllipticScheme read_scheme(const Entry& table, const Scope& scope, const Grid& grid, Terms& terms) {
  const std::vector<SchemeInfo> schemes = eigenvalue_schemes();
  const SchemeInfo& row = choose_scheme(table, schemes);
  if (row.order > 2) return read_elliptic_scheme(table, scope, grid, terms);
  table.without_effect({"convection", "boundary_order"}, no_effect);
  read_face_mean(table, terms);
  EllipticScheme scheme;
  scheme.name = row.name;
  return scheme;
}

/// One factorisation serves every solve, so it is the fastest way until its fill grows too large.
Method default_method(const Grid& grid) {
  constexpr std::array<double, 3> most_cells{1e8, 3e5, 3e4};
  return grid.cell_count() <= most_cells[grid.dimensions - 1] ? Method::direct : Method::multigrid;
}

SolverSettings read_inverse(const Entry& table, const Scope& scope, const Grid& grid) {
  const Entry method = table.get("method", name_of(default_method(grid)));
  SolverSettings settings = read_solver(table, scope, grid, false).linear;
  if (settings.method == Method::fmg) {
    throw method.error(R"(one pass of "fmg" is too rough to find eigenvalues; choose "multigrid")");
  }
  return settings;
}

/// About how many arrays of the block's size the search takes, beside the linear solver's.
double lowest_modes_arrays(std::size_t count, int dimensions) {
  const double matrix = 1.5 * (2 * dimensions + 1);
  return matrix + 4 * static_cast<double>(count) + 25;
}

}  // namespace

Problem read_eigenvalue(const Entry& root, Scope& scope) {
  const Entry equation = root.table("equation");
  root.without_effect({"initial"}, no_effect);
  equation.without_effect({"source", "velocity", "manufactured"}, no_effect);

  Problem problem;
  Grid& grid = problem.grid;
  grid = read_grid(root.table("grid"), scope, Centering::node);
  problem.fields = problem.totals = read_mode_names(equation, scope);
  scope.bind(grid, problem.fields);
  for (const std::string& field : problem.fields) {
    problem.exact.push_back(find_steady_formula(root.table("exact"), field, scope));
  }

  EigenvalueSettings settings;
  settings.count = problem.fields.size();
  settings.terms = read_operator(root, scope, grid, std::nullopt);
  require_homogeneous(settings.terms);
  settings.scheme = read_scheme(root.table("scheme"), scope, grid, settings.terms);
  settings.solver = read_inverse(root.table("solver"), scope, grid);

  problem.scheme = settings.scheme.name;
  problem.region = settings.terms.region;
  problem.ghosts = settings.scheme.ghosts;
  problem.arrays = lowest_modes_arrays(settings.count, grid.dimensions) +
                   solver_arrays(settings.solver, grid.dimensions) +
                   (settings.scheme.build ? settings.scheme.arrays + krylov_arrays() : 0);
  problem.build_steady = [settings](const Block& block) {
    return std::make_unique<EigenvalueModel>(block, settings);
  };
  return problem;
}

std::vector<SchemeInfo> eigenvalue_schemes() {
  std::vector<SchemeInfo> schemes = elliptic_schemes();
  for (SchemeInfo& scheme : schemes) {
    std::erase_if(scheme.options, [](const auto& option) { return option.name != "face_mean"; });
  }
  return schemes;
}

}  // namespace courant
