#include "models/elliptic/elliptic_model.hpp"

#include "models/diffusion/field_view.hpp"
#include "models/diffusion/integral.hpp"
#include "models/diffusion/nonlinear.hpp"
#include "models/elliptic/first_guess.hpp"
#include "models/elliptic/linear_problem.hpp"

namespace courant {
namespace {

class EllipticModel final : public SteadyModel {
 public:
  EllipticModel(const Block& block, EllipticSettings settings)
      : block_(block), settings_(std::move(settings)), u_(Stencil(block).make_vector()) {}

  const EllipticSettings& settings() const { return settings_; }

  void initialize() override {
    use_petsc(block_.communicator(), settings_.solver.linear.petsc);
    equations_ = std::make_unique<EllipticEquations>(block_, settings_.terms, settings_.scheme);
    if (settings_.first_guess) {
      block_.communicator().agree(
          [&] { sample_unknowns(block_, equations_->second_order(), *settings_.first_guess, u_); });
    }
    // No equation reads the data at a corner, so only this finds a fault there.
    equations_->second_order().fill_fixed(0, u_);
    equations_->second_order().clear_fixed(u_);
    if (settings_.terms.is_nonlinear()) {
      set_up_nonlinear();
    } else {
      set_up_linear();
    }
  }

  void solve() override {
    solver_->solve(u_);
    if (is_singular_) remove_mean();
    equations_->second_order().fill_fixed(0, u_);
    warnings_ = joined(warnings_, unused_petsc_options());
  }

  Survey survey(double /*time*/) override {
    Survey survey;
    survey_field(block_, equations_->second_order(), u_, survey);
    return survey;
  }

  void read(std::size_t /*field*/, const Box& box, double* out) const override {
    read_field(equations_->second_order(), u_, box, out);
  }

  std::optional<SolverTally> solver() const override {
    return solver_ ? solver_->tally() : SolverTally{};
  }

  std::vector<std::string> take_warnings() override { return std::exchange(warnings_, {}); }

 private:
  void set_up_linear() {
    auto problem =
        std::make_unique<LinearProblem>(*equations_, settings_.solver.linear, u_, warnings_);
    is_singular_ = problem->is_singular();
    solver_ = std::move(problem);
  }

  void set_up_nonlinear() {
    prepare_first_guess(*equations_, settings_.solver, settings_.first_guess.has_value(), u_,
                        warnings_);
    solver_ = make_nonlinear_solver(*equations_, settings_.solver);
  }

  bool is_outside(const Index3& point) const {
    return settings_.terms.region && equations_->second_order().is_outside(point);
  }

  void remove_mean() {
    const auto integral = [&](const auto& value) {
      return integrate(block_, block_.box(),
                       [&](const Index3& point) { return is_outside(point) ? 0 : value(point); });
    };
    const double mean = integral([&](const Index3& point) { return u_[point]; }) /
                        integral([](const Index3& /*point*/) { return 1.0; });
    for_each_point(block_.box(), [&](const Index3& point) { u_[point] -= mean; });
  }

  const Block& block_;
  EllipticSettings settings_;
  Field u_;
  std::unique_ptr<EllipticEquations> equations_;
  std::unique_ptr<SystemSolver> solver_;
  bool is_singular_ = false;
  std::vector<std::string> warnings_;
};

}  // namespace

std::unique_ptr<SteadyModel> make_elliptic_model(const Block& block, EllipticSettings settings) {
  return std::make_unique<EllipticModel>(block, std::move(settings));
}

const EllipticSettings& elliptic_settings_of(const SteadyModel& model) {
  return dynamic_cast<const EllipticModel&>(model).settings();
}

}  // namespace courant
