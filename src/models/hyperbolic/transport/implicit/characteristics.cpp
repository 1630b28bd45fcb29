#include "models/hyperbolic/transport/implicit/characteristics.hpp"

#include <fmt/format.h>

#include <cmath>

#include "formula/delta.hpp"
#include "models/common/point_model.hpp"
#include "models/hyperbolic/transport/implicit/characteristic_net.hpp"

namespace courant {
namespace {

constexpr std::size_t numbers_per_column = 9;

std::array<double*, numbers_per_column> numbers_of(NetColumn& column) {
  auto& [row, from, to] = column;
  return {&row, &from.x, &from.t, &from.q[0], &from.q[1], &to.x, &to.t, &to.q[0], &to.q[1]};
}

/// The net drifts across the grid, so every rank computes all of it, and reads and stores its own
/// share.
class CharacteristicsModel final : public PointModel {
 public:
  CharacteristicsModel(const Block& block, const std::shared_ptr<const Transport>& transport,
                       bool has_step)
      : PointModel(block, transport->fields, 1, transport->warnings),
        transport_(transport),
        has_step_(has_step),
        net_(*transport) {
    while (stored_.size() < 2 * numbers_per_column) stored_.emplace_back(values_[0].layout());
  }

  void initialize() override {
    sample(transport_->initial);
    try {
      net_.start();
    } catch (const Error& error) {
      throw bad_input(error.what());
    }
    has_net_ = true;
  }

  double advance(const Step& step) override {
    if (step.centres_data && !std::exchange(has_warned_, true)) {
      warnings_.push_back(fmt::format(
          "the data switch or pulse in time, but \"characteristics\" sees them only at the points "
          "of "
          "its net, about {:.3g} apart in time.\n  If they change faster, use \"lax-wendroff\".",
          net_.crossing_time()));
    }
    net_.extend(step.time + step.dt);
    interpolate(net_.cut(step.time + step.dt));
    return step.dt;
  }

  Survey survey(double time) override {
    if (!std::exchange(has_net_, true)) restore_net();
    Survey survey = PointModel::survey(time);
    if (!has_step_) survey.step_limit = net_.crossing_time();
    return survey;
  }

  std::vector<StateField> state() override {
    for_each_stored([](double& stored, const double& number) { stored = number; });
    std::vector<StateField> state = PointModel::state();
    for (std::size_t n = 0; n < stored_.size(); ++n) {
      state.push_back({fmt::format("net_{}", n), &stored_[n]});
    }
    return state;
  }

 private:
  /// Each node stores the numbers of its own column and of the next.
  template <class Visit>
  void for_each_stored(Visit&& visit) {
    const Index first = 2 * block_.offset()[0];
    const Index count = std::min(2 * block_.count()[0], std::ssize(net_.columns()) - first);
    for (Index column = 0; column < count; ++column) {
      std::size_t field = column % 2 * numbers_per_column;
      for (double* number : numbers_of(net_.columns()[first + column])) {
        visit(stored_[field++].data()[column / 2], *number);
      }
    }
  }

  void restore_net() {
    for_each_stored([](const double& stored, double& number) { number = stored; });
    std::vector<double> all;
    for (NetColumn& column : net_.columns()) {
      for (const double* number : numbers_of(column)) all.push_back(*number);
    }
    block_.communicator().reduce(all, {});  // the others' shares are zero here
    auto next = all.begin();
    for (NetColumn& column : net_.columns()) {
      for (double* number : numbers_of(column)) *number = *next++;
    }
  }

  void interpolate(const std::vector<NetPoint>& points) {
    auto above = points.begin() + 1;
    for (Index i = 0; i < block_.count()[0]; ++i) {
      const double x = block_.grid().axes[0].position(block_.offset()[0] + i);
      while (above->x < x && above + 1 != points.end()) ++above;
      const NetPoint& below = *(above - 1);
      const double share = (x - below.x) / (above->x - below.x);
      for (std::size_t field = 0; field < values_.size(); ++field) {
        values_[field].data()[i] = std::lerp(below.q[field], above->q[field], share);
      }
    }
  }

  std::shared_ptr<const Transport> transport_;
  bool has_step_;
  CharacteristicNet net_;
  bool has_net_ = false;
  bool has_warned_ = false;
  std::vector<Field> stored_;
};

}  // namespace

Problem characteristics_problem(const std::shared_ptr<const Transport>& transport, bool has_step) {
  for (const Formula& term : transport->source) {
    if (!has_delta(term.expr)) continue;
    throw bad_input(term.origin + R"(: "characteristics" cannot take a delta; use "lax-wendroff")");
  }
  Problem problem;
  problem.arrays = 10 + 4 * numbers_per_column;
  problem.build = [transport, has_step](const Block& block) {
    return std::make_unique<CharacteristicsModel>(block, transport, has_step);
  };
  return problem;
}

}  // namespace courant
