#include "models/elliptic/eigen/eigenvalue.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "input/grid_input.hpp"
#include "models/common/options.hpp"
#include "models/diffusion/solver_input.hpp"
#include "models/diffusion/terms_input.hpp"
#include "models/elliptic/eigen/lowest_modes.hpp"
#include "models/elliptic/scheme.hpp"
#include "models/elliptic/steady_field.hpp"

namespace courant {
namespace {

class EigenvalueModel final : public SteadyModel {
 public:
  EigenvalueModel(const Block& block, Terms terms, SolverSettings settings, std::size_t count)
      : block_(block), terms_(std::move(terms)), settings_(std::move(settings)), count_(count) {}

  void initialize() override {
    use_petsc(block_.communicator(), settings_.petsc);
    shifted_ = std::make_unique<ShiftedOperator>(block_, terms_, settings_);
    check_mode_search(*shifted_, count_);
  }

  void solve() override {
    modes_ = find_lowest_modes(*shifted_, count_);
    warnings_ = unused_petsc_options();
  }

  Survey survey(double /*time*/) override {
    Survey survey;
    for (const Field& u : modes_.shapes)
      survey_field(block_, shifted_->discretization(), u, survey);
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
  const Block& block_;
  Terms terms_;
  SolverSettings settings_;
  std::size_t count_;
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

}  // namespace

Problem read_eigenvalue(const Entry& root, Scope& scope) {
  const Entry equation = root.table("equation");
  const std::string reason = "on an eigenvalue problem";
  root.without_effect({"initial"}, reason);
  equation.without_effect({"source", "velocity", "manufactured"}, reason);

  Problem problem;
  Grid& grid = problem.grid;
  grid = read_grid(root.table("grid"), scope, Centering::node);
  problem.fields = problem.totals = read_mode_names(equation, scope);
  scope.bind(grid, problem.fields);
  for (const std::string& field : problem.fields) {
    problem.exact.push_back(find_steady_formula(root.table("exact"), field, scope));
  }
  Terms terms = read_operator(root, scope, grid, std::nullopt);
  require_homogeneous(terms);

  const Entry scheme = root.table("scheme");
  const std::vector<SchemeInfo> schemes = eigenvalue_schemes();
  problem.scheme = choose_scheme(scheme, schemes).name;
  scheme.without_effect({"convection", "boundary_order"}, reason);
  read_face_mean(scheme, terms);
  const SolverSettings settings = read_inverse(root.table("solver"), scope, grid);

  const std::size_t count = problem.fields.size();
  problem.region = terms.region;
  problem.ghosts = EllipticScheme{}.ghosts;
  problem.arrays =
      lowest_modes_arrays(count, grid.dimensions) + solver_arrays(settings, grid.dimensions);
  problem.build_steady = [=](const Block& block) {
    return std::make_unique<EigenvalueModel>(block, terms, settings, count);
  };
  return problem;
}

std::vector<SchemeInfo> eigenvalue_schemes() {
  SchemeInfo second_order = elliptic_schemes().front();
  std::erase_if(second_order.options,
                [](const auto& option) { return option.name != "face_mean"; });
  return {second_order};
}

}  // namespace courant
