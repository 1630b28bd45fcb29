#include "models/hyperbolic/transport/open_side.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/formula/eigensystem.hpp"
#include "models/hyperbolic/formula/side_layer.hpp"
#include "models/hyperbolic/side_formulas.hpp"
#include "models/hyperbolic/state_formulas.hpp"

namespace courant {
namespace {

/// A speed or a pivot that is this small beside the others is rounding.
constexpr double still_fraction = 1e-9;

std::vector<Program::Input> open_side_inputs(const LawFormulas& law) {
  std::vector<Program::Input> inputs = state_inputs(law);
  for (const std::string& lead : lead_variables()) inputs.push_back({lead, false});
  return inputs;
}

/// The matrix is that of the mean of the data and the state.
std::vector<Formula> open_side_formulas(const Transport& transport,
                                        const HyperbolicSettings& engine, Side side) {
  const LawFormulas& law = engine.law->formulas();
  const std::vector<GhostRule>& rules = engine.sides[side.number()];
  const std::size_t size = law.fields.size();
  const auto data_of = [&](SideGroup group, std::size_t c) {
    return by_part(rules, [&](const GhostRule& rule) {
      if (rule.kind != GhostRule::Kind::given) return law.primitive[c];
      const std::size_t first = static_cast<std::size_t>(group) * size;
      return side_data(engine, transport.grid, side, rule)[first + c].expr;
    });
  };
  std::vector<Expr> data;
  std::vector<Expr> split_data;
  std::vector<Expr> reflection;
  std::vector<Expr> means;
  for (std::size_t c = 0; c < size; ++c) {
    data.push_back(data_of(SideGroup::values, c));
    split_data.push_back(data_of(SideGroup::split_values, c));
    for (const std::string& variable : law.state_variables()) {
      reflection.push_back(data.back().derivative(variable));
    }
    means.push_back(0.5 * (law.primitive[c] + data.back()));
  }
  const std::vector<Expr> matrix =
      substitute(expressions_of(transport.matrices[side.axis]), law.fields, means);
  std::vector<Formula> formulas{
      {by_part(rules, [](auto& rule) { return Expr(static_cast<int>(rule.kind)); }), ""}};
  for (const std::vector<Expr>& group : {data, split_data, matrix, reflection}) {
    for (const Expr& expr : group) formulas.push_back({expr, ""});
  }
  return formulas;
}

bool reflects_waves(const Transport& transport, Side side) {
  return std::ranges::any_of(transport.sides[side.number()], [&](const TransportSide& part) {
    return std::ranges::any_of(part.values,
                               [&](const Formula& value) { return transport.uses_fields(value); });
  });
}

/// Gauss–Jordan elimination for x in `matrix`·x = `vector`, in place. An unknown that the equations
/// leave open is 0. The pivots lie on the diagonal, which is free of the fields' units.
void solve_reflection(std::vector<double> matrix, std::vector<double>& vector) {
  const std::size_t size = vector.size();
  const auto at = [&](std::size_t i, std::size_t j) -> double& { return matrix[i * size + j]; };
  const auto add_row = [&](std::size_t to, double factor, std::size_t from) {
    for (std::size_t k = 0; k < size; ++k) at(to, k) += factor * at(from, k);
    vector[to] += factor * vector[from];
  };
  std::vector<bool> is_open(size);
  for (std::size_t j = 0; j < size; ++j) {
    for (std::size_t i = j + 1; i < size && std::abs(at(j, j)) < 1e-3; ++i) {
      if (std::abs(at(i, j) * at(j, i)) > still_fraction) add_row(j, 1 / at(i, j), i);
    }
    is_open[j] = std::abs(at(j, j)) <= still_fraction;
    for (std::size_t i = 0; i < size && !is_open[j]; ++i) {
      if (i != j) add_row(i, -at(i, j) / at(j, j), j);
    }
  }
  for (std::size_t j = 0; j < size; ++j) vector[j] = is_open[j] ? 0 : vector[j] / at(j, j);
}

}  // namespace

OpenSide::OpenSide(const Block& block, const Transport& transport, const HyperbolicSettings& engine,
                   Side side, InflowGhosts inflow, Fault& fault)
    : side_(side),
      size_(transport.components()),
      has_nodes_(block.grid().axes[side.axis].centering() == Centering::node),
      reflects_(reflects_waves(transport, side)),
      deepest_(block.grid().axes[side.axis].points() - 1),
      inflow_(reflects_ ? InflowGhosts::level : inflow),
      sampler_(open_side_formulas(transport, engine, side), edge_lattice(block, side),
               open_side_inputs(engine.law->formulas())),
      fault_(fault),
      rows_(size_, std::vector<double>(sampler_.lattice().box.count(0) + lanes)),
      matrix_(Index{size_} * size_),
      projector_(matrix_),
      value_(size_),
      wanted_(size_),
      ghost_(size_) {}

double OpenSide::sampled(std::size_t formula, const Index3& point) const {
  return sampler_.values(formula)[point[0] - sampler_.lattice().box.begin[0]];
}

void OpenSide::set_time(double now, const SplitTime& terms) {
  sampler_.set_time(now);
  for (int axis = 0; axis < 3; ++axis) sampler_.set(size_ + axis, terms.axes[axis] - now);
  sampler_.set(size_ + terms.axes.size(), terms.source - now);
}

Index3 OpenSide::inside(Index3 point, Index depth) const {
  point[side_.axis] += (side_.is_upper ? -1 : 1) * std::min(depth, deepest_);
  return point;
}

template <class Visit>
void OpenSide::for_each_open_point(std::span<const Field> state, Visit&& visit) {
  const Box& edge = sampler_.lattice().box;
  for_each_row(edge, [&](Index j, Index k) {
    for (int c = 0; c < size_; ++c) {
      for (Index i = 0; i < edge.count(0); ++i) {
        const Index3 point{edge.begin[0] + i, j, k};
        const double last = state[c][point];
        // A wave would grow if it were extrapolated at each reflection.
        rows_[c][i] =
            has_nodes_ || reflects_ ? last : last + 0.5 * (last - state[c][inside(point, 1)]);
      }
      sampler_.set_row(c, rows_[c].data());
    }
    sampler_.evaluate(j, k);
    for (Index i = 0; i < edge.count(0); ++i) {
      const Index3 point{edge.begin[0] + i, j, k};
      const bool is_given = sampled(0, point) == static_cast<int>(GhostRule::Kind::given);
      if (!is_given && sampled(0, point) != static_cast<int>(GhostRule::Kind::copy)) continue;
      for (int c = 0; c < size_; ++c) value_[c] = rows_[c][i];
      visit(point, is_given);
    }
  });
}

void OpenSide::find_incoming_waves(const Index3& point) {
  bool is_new = false;
  for (int entry = 0; entry < size_ * size_; ++entry) {
    const double inward = (side_.is_upper ? -1 : 1) * sampled(matrix(entry), point);
    is_new |= std::exchange(matrix_[entry], inward) != inward;
  }
  if (size_ == 1) projector_.front() = matrix_.front() > 0 ? 1 : 0;
  if (size_ == 1 || !is_new) return;

  std::ranges::fill(projector_, 0);
  const Eigensystem waves(matrix_);
  if (!waves.defect.empty()) {
    fault_.note(fmt::format("the matrix {} on the side at {}", waves.defect,
                            sampler_.lattice().describe(point)));
    return;
  }
  const double still = still_fraction * waves.fastest();
  for (int k = 0; k < size_; ++k) {
    for (int entry = 0; entry < size_ * size_ && waves.speeds[k] > still; ++entry) {
      projector_[entry] += waves.projector(k, entry);
    }
  }
}

void OpenSide::take_incoming(const std::vector<double>& wanted, std::vector<double>& vector) {
  work_ = vector;
  for (int i = 0; i < size_; ++i) {
    // In this order a single field gets its data exactly.
    for (int j = 0; j < size_; ++j) vector[i] -= projector_[i * size_ + j] * work_[j];
    for (int j = 0; j < size_; ++j) vector[i] += projector_[i * size_ + j] * wanted[j];
  }
}

void OpenSide::take_data(const Index3& point) {
  for (int c = 0; c < size_; ++c) {
    wanted_[c] = sampled(split_data(c), point);
    if (!std::isfinite(wanted_[c])) wanted_[c] = sampled(data(c), point);
  }
  find_incoming_waves(point);
  if (!reflects_) return take_incoming(wanted_, value_);

  // A step of Newton's method for P(g(q) − q) = 0, with P the projector: (I − P g′)δ = P(g − q).
  std::vector<double> system(projector_.size());
  std::vector<double> change(size_);
  for (int i = 0; i < size_; ++i) {
    system[i * size_ + i] = 1;
    for (int k = 0; k < size_; ++k) {
      const double share = projector_[i * size_ + k];
      change[i] += share * (wanted_[k] - value_[k]);
      for (int j = 0; j < size_; ++j) {
        system[i * size_ + j] -= share * sampled(reflection(k * size_ + j), point);
      }
    }
  }
  solve_reflection(std::move(system), change);
  for (int c = 0; c < size_; ++c) value_[c] += change[c];
}

void OpenSide::fill_point(std::span<Field> state, const Index3& point, bool is_given) {
  const bool is_level = !is_given || reflects_ || (!has_nodes_ && inflow_ == InflowGhosts::level);
  if (is_given && !has_nodes_) {
    take_data(point);
  } else if (is_level) {
    find_incoming_waves(point);
  }
  for (int c = 0; c < size_; ++c) wanted_[c] = is_given ? value_[c] : state[c][point];
  for (Index layer = 1; layer <= state.front().layout().ghost[side_.axis]; ++layer) {
    const Index3 image = inside(point, has_nodes_ ? layer : layer - 1);
    for (int c = 0; c < size_; ++c) ghost_[c] = 2 * value_[c] - state[c][image];
    if (is_level) take_incoming(wanted_, ghost_);
    for (int c = 0; c < size_; ++c) state[c][inside(point, -layer)] = ghost_[c];
  }
}

void OpenSide::fill_ghosts(std::span<Field> state, const SplitTime& time) {
  set_time(time.axes[side_.axis] + (inflow_ == InflowGhosts::level ? time.sweep / 2 : 0), time);
  for_each_open_point(
      state, [&](const Index3& point, bool is_given) { fill_point(state, point, is_given); });
}

void OpenSide::impose(std::span<Field> state, double time) {
  if (!has_nodes_) return;
  set_time(time, SplitTime(time));
  for_each_open_point(state, [&](const Index3& point, bool is_given) {
    if (!is_given) return;
    take_data(point);
    for (int c = 0; c < size_; ++c) state[c][point] = value_[c];
  });
}

std::vector<OpenSide> open_sides(const Block& block, const Transport& transport,
                                 const HyperbolicSettings& engine, InflowGhosts inflow,
                                 Fault& fault) {
  std::vector<OpenSide> sides;
  for (int number = 0; number < 2 * block.dimensions(); ++number) {
    const Side side = Side::numbered(number);
    if (block.touches(side) &&
        std::ranges::any_of(transport.sides[number], &TransportSide::is_open)) {
      sides.emplace_back(block, transport, engine, side, inflow, fault);
    }
  }
  return sides;
}

}  // namespace courant
