#include "models/hyperbolic/transport/implicit/implicit_model.hpp"

#include <fmt/format.h>

#include "models/common/point_model.hpp"
#include "models/common/unused_options.hpp"
#include "models/diffusion/solver_input.hpp"
#include "models/hyperbolic/source.hpp"
#include "models/hyperbolic/transport/transport_input.hpp"

namespace courant {
namespace {

class ImplicitModel final : public PointModel {
 public:
  ImplicitModel(const Block& block, const std::shared_ptr<const Transport>& transport,
                const ImplicitSettings& settings)
      : PointModel(block, transport->fields, 1, transport->warnings),
        transport_(transport),
        settings_(settings),
        halo_(block),
        equations_(block, *transport, settings.method, values_),
        has_constant_weights_(equations_.has_constant_weights()),
        changes_(block.box().size() * transport->components()) {
    if (transport->source.empty()) return;
    source_.emplace(block, formulas_of(as_written_law(*transport), {}), transport->source, fault_);
  }

  void set_up() override {
    use_petsc(block_.communicator(), settings_.petsc);
    system_.emplace(block_, transport_->components(), 1, slots(), settings_.solver);
  }

  void initialize() override {
    sample(transport_->initial);
    collect({}, false);  // tries the formulas
  }

  double advance(const Step& step) override {
    if (has_turned_direct_ != 0) system_->turn_direct();
    const bool has_new_marks = source_ && split_off_stiff_points(step);
    collect(step, !has_constant_weights_ || has_new_marks || step.dt != matrix_step_);
    matrix_step_ = step.dt;
    solve();
    auto change = changes_.begin();
    for_each_point(block_.box(), [&](const Index3& point) {
      for (Field& field : values_) field[point] += *change++;
    });
    if (source_) source_->advance_marked(values_, step.time + step.dt / 2, step.dt / 2);
    unused_options_.check(*this, warnings_);
    return step.dt;
  }

  Survey survey(double time) override {
    Survey survey = PointModel::survey(time);
    survey.fault = fault_.text();
    return survey;
  }

  std::vector<StateNumber> numbers() override { return {{"is_direct", &has_turned_direct_}}; }
  std::optional<SolverTally> solver() const override { return tally_; }

 private:
  int slots() const { return 1 + 2 * block_.dimensions(); }

  bool is_in_domain(const Index3& point, int slot) const {
    return block_.box().contains(point_in_slot(point, slot)) ||
           !block_.touches(Side::numbered(slot - 1));
  }

  /// One linearisation cannot follow a source that is faster than the step. Such points take it in
  /// sub-steps, half before the solve and half after. Returns whether they are other points now.
  bool split_off_stiff_points(const Step& step) {
    const std::vector<Source::Mark> last = source_->marks();
    source_->mark_stiff(values_, step.time, step.dt, /*is_implicit=*/true);
    const bool had_marks = !omitted_.empty();
    equations_.omit_source(nullptr);
    const Communicator& ranks = block_.communicator();
    if (source_->is_mild(step.dt, /*is_implicit=*/true) || !ranks.any(!source_->marks().empty())) {
      omitted_.clear();
      return had_marks;
    }
    halo_.exchange(values_);
    equations_.prepare(step);
    ranks.agree([&] {
      source_->unmark_if([&](const Source::Mark& mark) {
        return !equations_.suits_splitting(mark.point, step, mark.rate);
      });
      source_->advance_marked(values_, step.time, step.dt / 2);
      if (fault_.occurred()) throw numerical_failure(fault_.text());
    });
    if (!had_marks) omitted_.emplace_back(values_.front().layout());
    omitted_.front().fill(0);
    for (const Source::Mark& mark : source_->marks()) omitted_.front()[mark.point] = 1;
    halo_.exchange(omitted_);
    equations_.omit_source(&omitted_.front());
    const auto point = &Source::Mark::point;
    return ranks.any(!std::ranges::equal(last, source_->marks(), {}, point, point));
  }

  /// Puts the right side in `changes_`.
  void collect(const Step& step, bool with_matrix) {
    halo_.exchange(values_);
    equations_.prepare(step);
    if (with_matrix) system_->clear();
    block_.communicator().agree([&] {
      auto right = changes_.begin();
      for_each_point(block_.box(), [&](const Index3& point) {
        const PointEquations& equations = equations_.at(point, step);
        right = std::copy(equations.right().begin(), equations.right().end(), right);
        for (int slot = 0; with_matrix && slot < slots(); ++slot) {
          if (!is_in_domain(point, slot)) continue;
          system_->add(point, point_in_slot(point, slot), equations.weights(slot));
        }
      });
    });
  }

  void solve() {
    const SolveReport report = system_->solve(changes_);
    has_turned_direct_ = system_->is_direct() ? 1 : 0;
    tally_ = {tally_.iterations + report.iterations, 0, report.residual, system_->description()};
    if (report.converged) return;
    throw numerical_failure(fmt::format(
        "the linear solver ({}) did not converge: after {} the relative residual is {:.3g}.\n  {}",
        tally_.method, iterations_in_words(report.iterations), report.residual,
        system_->is_direct() ? "The equations may be singular; check the sides and the source."
                             : R"(Raise solver.max_iterations, or try solver.method = "direct".)"));
  }

  std::shared_ptr<const Transport> transport_;
  ImplicitSettings settings_;
  Halo halo_;
  StepEquations equations_;
  Fault fault_;
  std::optional<Source> source_;
  std::vector<Field> omitted_;  ///< 1 at the stiff points; none if there are none
  bool has_constant_weights_;
  std::vector<double> changes_;
  std::optional<SparseSystem> system_;
  double matrix_step_ = 0;
  double has_turned_direct_ = 0;
  SolverTally tally_;
  UnusedOptions unused_options_;
};

}  // namespace

std::unique_ptr<TimeModel> make_implicit_model(const Block& block,
                                               const std::shared_ptr<const Transport>& transport,
                                               const ImplicitSettings& settings) {
  return std::make_unique<ImplicitModel>(block, transport, settings);
}

}  // namespace courant
