#include "models/diffusion/solver_input.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/common/options.hpp"

namespace courant {
namespace {

// In the order of their enumerations.
const Names methods{"multigrid",
                    "fmg",
                    "amg",
                    "direct",
                    "cg",
                    "jacobi",
                    "gauss-seidel",
                    "sor",
                    "ssor",
                    "line-jacobi",
                    "line-gauss-seidel",
                    "line-sor",
                    "adi"};
const Names nonlinear_methods{"newton",     "picard", "newton-sor",
                              "sor-newton", "lagged", "linearized"};
const Names method_options{"cycle", "smoother",   "pre",       "post",          "restriction",
                           "omega", "parameters", "tolerance", "max_iterations"};
const Names smoothers{"auto", "red-black", "jacobi", "zebra"};

bool is_classical(Method method) { return method >= Method::jacobi; }

bool is_relaxed(Method method) {
  return is_classical(method) && method != Method::adi && method != Method::gauss_seidel &&
         method != Method::line_gauss_seidel;
}

int read_count(const Entry& entry, const Scope& scope, Index least) {
  constexpr Index most = 100;
  const Index count = scope.integer(entry, least);
  if (count > most) throw entry.must_be(fmt::format("at most {}", most));
  return static_cast<int>(count);
}

/// The entry of a key whose default is "auto", unless it says that.
std::optional<Entry> find_unless_auto(const Entry& table, std::string_view key) {
  const Entry entry = table.get(key, "auto");
  if (entry.is_text() && canonical_name(entry.text()) == "auto") return std::nullopt;
  return entry;
}

MultigridSettings read_multigrid(const Entry& table, const Scope& scope) {
  MultigridSettings settings;
  settings.w_cycle = read_option(table, "cycle", {"v", "w"}) == 1;
  settings.smoother = static_cast<Smoother>(read_option(table, "smoother", smoothers));
  settings.pre = read_count(table.get("pre", settings.pre), scope, 0);
  settings.post = read_count(table.get("post", settings.post), scope, 0);
  settings.injection = read_option(table, "restriction", {"full", "injection"}) == 1;
  if (settings.pre + settings.post == 0) {
    throw table.require("post").error("a cycle must smooth: solver.pre and solver.post are both 0");
  }
  return settings;
}

std::optional<double> read_omega(const Entry& table, const Scope& scope) {
  const std::optional<Entry> entry = find_unless_auto(table, "omega");
  if (!entry) return std::nullopt;
  const double omega = scope.number(*entry);
  if (omega <= 0 || omega >= 2) throw entry->must_be(R"(between 0 and 2, or "auto")");
  return omega;
}

Method read_method(const Entry& table, const Grid& grid) {
  const auto method = static_cast<Method>(read_option(table, "method", methods));
  if (method == Method::adi && grid.dimensions != 2) {
    throw table.require("method").error(
        fmt::format(R"(the method "adi" is for 2D, and this grid is {}D)", grid.dimensions));
  }
  return method;
}

/// Refuses any method but SOR, or drops one from the file if `--set` chose the nonlinear solver.
Method require_sor(const Entry& table) {
  const Entry nonlinear = table.require("nonlinear");
  if (nonlinear.is_override() && !table.get("method", "sor").is_override()) table.drop("method");
  const Entry method = table.get("method", "sor");
  if (static_cast<Method>(method.choice(methods, "method")) == Method::sor) return Method::sor;
  throw method.error(fmt::format(R"(solver.method has no effect on {}, which always uses "sor")",
                                 in_quotes(nonlinear.text())));
}

/// Several times what the method takes on Poisson's equation.
double default_iterations(Method method, const Grid& grid) {
  double cells = 0;
  for (const Axis& axis : grid.axes) cells = std::max(cells, static_cast<double>(axis.cells()));
  if (is_classical(method)) return std::min(1000 + 50 * cells * cells, 1e9);
  if (method == Method::cg) return std::min(1000 + 50 * cells, 1e9);
  return static_cast<double>(SolverSettings{}.max_iterations);
}

void read_stopping(const Entry& table, const Scope& scope, const Grid& grid,
                   SolverSettings& settings) {
  const Entry tolerance = table.get("tolerance", settings.tolerance);
  settings.tolerance = scope.positive(tolerance);
  if (settings.tolerance >= 1) throw tolerance.must_be("below 1");
  settings.max_iterations =
      scope.integer(table.get("max_iterations", default_iterations(settings.method, grid)), 1);
}

void read_method_options(const Entry& table, const Scope& scope, SolverSettings& settings) {
  const Method method = settings.method;
  table.without_effect(method_options, fmt::format("on the method {}", in_quotes(name_of(method))));
  if (method == Method::multigrid || method == Method::fmg) {
    settings.multigrid = read_multigrid(table, scope);
  } else if (is_relaxed(method)) {
    settings.omega = read_omega(table, scope);
  } else if (method == Method::adi) {
    const std::optional<Entry> parameters = find_unless_auto(table, "parameters");
    if (parameters) settings.parameters = read_count(*parameters, scope, 1);
  }
}

/// The first of `offered` is the default.
NonlinearMethod read_nonlinear(const Entry& table, bool is_nonlinear, const Names& offered) {
  table.without_effect({"nonlinear"}, "on a linear problem");
  return static_cast<NonlinearMethod>(is_nonlinear ? read_option(table, "nonlinear", offered) : 0);
}

bool implies_sor(NonlinearMethod method) {
  return method == NonlinearMethod::newton_sor || method == NonlinearMethod::sor_newton;
}

SolverSettings read_linear(const Entry& table, const Scope& scope, const Grid& grid,
                           NonlinearMethod nonlinear, bool is_iterated) {
  SolverSettings linear;
  linear.method = implies_sor(nonlinear) ? require_sor(table) : read_method(table, grid);
  read_method_options(table, scope, linear);
  if (is_iterated || linear.method != Method::fmg) read_stopping(table, scope, grid, linear);
  if (const auto petsc = table.find("petsc")) linear.petsc = petsc->text();
  return linear;
}

/// Whether a key asks for multigrid. A nonlinear iteration can itself use some of them.
bool has_iteration_options(const Entry& table, bool is_iterated) {
  const Names given = table.keys();
  const auto has_any = [&](const Names& keys) {
    return std::ranges::find_first_of(given, keys) != given.end();
  };
  return has_any({"cycle", "smoother", "pre", "post", "restriction"}) ||
         (!is_iterated && has_any({"tolerance", "max_iterations", "petsc"}));
}

bool chooses_tridiagonal(const Entry& table, bool is_iterated) {
  const Names offered = joined(methods, {"tridiagonal"});
  const bool prefers_multigrid = !table.find("method") && has_iteration_options(table, is_iterated);
  const Entry method = table.get("method", prefers_multigrid ? offered.front() : offered.back());
  return method.choice(offered, "method") == methods.size();
}

void refuse_tridiagonal(const Entry& table) {
  const std::optional<Entry> method = table.find("method");
  if (!method || canonical_name(method->text()) != "tridiagonal") return;
  throw method->error(
      "the method \"tridiagonal\" is for 1D, and for formulas without other fields or derivatives."
      "\n  Use \"multigrid\", or leave solver.method out.");
}

}  // namespace

SolverChoice read_solver(const Entry& table, const Scope& scope, const Grid& grid,
                         bool is_nonlinear) {
  const Names steady(nonlinear_methods.begin(),
                     nonlinear_methods.begin() + static_cast<int>(NonlinearMethod::lagged));
  const NonlinearMethod nonlinear = read_nonlinear(table, is_nonlinear, steady);
  return {read_linear(table, scope, grid, nonlinear, is_nonlinear), nonlinear};
}

SolverChoice read_step_solver(const Entry& table, const Scope& scope, const Grid& grid,
                              bool is_nonlinear, bool is_one_line) {
  const NonlinearMethod nonlinear = read_nonlinear(table, is_nonlinear, nonlinear_methods);
  const bool is_iterated = is_nonlinear && nonlinear < NonlinearMethod::lagged;
  if (!is_one_line) refuse_tridiagonal(table);
  if (!is_one_line || implies_sor(nonlinear) || !chooses_tridiagonal(table, is_iterated)) {
    return {read_linear(table, scope, grid, nonlinear, is_iterated), nonlinear};
  }
  table.without_effect(joined(method_options, {"petsc"}), R"(on the method "tridiagonal")");
  SolverChoice choice{{}, nonlinear, true};
  if (!is_iterated) return choice;
  read_stopping(table, scope, grid, choice.linear);
  if (const auto petsc = table.find("petsc")) choice.linear.petsc = petsc->text();
  return choice;
}

const std::string& name_of(Method method) { return methods[static_cast<std::size_t>(method)]; }

const std::string& name_of(NonlinearMethod method) {
  return nonlinear_methods[static_cast<std::size_t>(method)];
}

std::string iterations_in_words(Index count) {
  return fmt::format("{} iteration{}", count, count == 1 ? "" : "s");
}

Error not_converged(const SolverSettings& settings, const std::string& method,
                    const SolveReport& report) {
  const bool was_cut_short = report.iterations >= settings.max_iterations && report.residual < 1;
  const std::string other = is_classical(settings.method) ? "multigrid" : "direct";
  // The default method falls back to a factorisation of its own accord.
  const bool was_factored = settings.method == Method::direct || method.starts_with("direct");
  const std::string remedy =
      was_factored
          ? "The problem may be singular; check the sides, the reaction and each piece of a region."
          : fmt::format("{} solver.method = {}.",
                        was_cut_short ? "Raise solver.max_iterations, or try" : "Try",
                        in_quotes(other));
  return numerical_failure(fmt::format(
      "the linear solver ({}) did not converge: after {} the relative residual is {:.3g}.\n  {}",
      method, iterations_in_words(report.iterations), report.residual, remedy));
}

}  // namespace courant
