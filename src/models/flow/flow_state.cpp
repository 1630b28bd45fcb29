#include "models/flow/flow_state.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/simd.hpp"
#include "models/flow/initial_flow.hpp"
#include "models/flow/vortices.hpp"

namespace courant {
namespace {

/// Widens `least` and `most` to hold `count` values, and returns the weighted sum of their squares.
double scan_flow_row(const double* values, const Buffer& weights, Index count, Pack& least,
                     Pack& most) {
  Pack sum(0.0);
  const auto take = [&](Index i, const Pack& value) {
    least = min(least, value);
    most = max(most, value);
    sum += load(&weights[i]) * value * value;
  };
  Index i = 0;
  for (; i + lanes <= count; i += lanes) take(i, load(values + i));
  if (i < count) take(i, select(first_lanes(count - i), load(values + i), Pack(values[i])));
  return lane_sum(sum);
}

}  // namespace

FlowState::FlowState(const Block& block, FlowSettings settings)
    : block_(block), settings_(std::move(settings)), sides_(block, settings_), halo_(block) {
  for (Field& field : fields_) field = Field(Layout(block.count(), 2, 1));
  for (int d = 0; d < 2; ++d) {
    const Axis& axis = block.grid().axes[d];
    for (Buffer* buffer : {&positions_[d], &weights_[d], &inverse_spans_[d]}) {
      *buffer = Buffer(block.count()[d] + line_doubles);
    }
    for (Index i = 0; i < block.count()[d]; ++i) {
      positions_[d][i] = axis.position(block.offset()[d] + i);
      weights_[d][i] = axis.weight(block.offset()[d] + i);
      inverse_spans_[d][i] = 0.5 / axis.width(block.offset()[d] + i);
    }
  }
}

void FlowState::find_mean_flow() { mean_flow_ = initial_mean_flow(block_, settings_.initial); }

std::vector<std::string> FlowState::sample_initial() {
  block_.communicator().agree([&] { sides_.set_time(0); });
  sample_initial_vorticity(block_, settings_.initial, mean_flow_, omega());
  sides_.fill_psi(psi());
  const auto warning = is_doubly_periodic(block_.grid())
                           ? drop_net_vorticity(block_, omega())
                           : check_channel_flow(block_, settings_, sides_);
  return warning ? std::vector{*warning} : std::vector<std::string>();
}

Survey FlowState::survey(double time) {
  Survey survey;
  try {
    sides_.set_time(time);
  } catch (const Error& error) {
    survey.fault = error.what();
  }
  if (velocity_[0] == nullptr) halo_.exchange({&psi(), 1});

  const Index count = block_.count()[0];
  Buffer scratch(count + line_doubles);
  std::array<double, 4> squares{};
  std::array<Pack, 4> least;
  std::array<Pack, 4> most;
  least.fill(Pack(HUGE_VAL));
  most.fill(Pack(-HUGE_VAL));
  for (Index j = 0; j < block_.count()[1]; ++j) {
    for (const FlowField field : {omega_field, psi_field, u_field, v_field}) {
      const double* values = row(field, j, scratch.data());
      const double sum = scan_flow_row(values, weights_[0], count, least[field], most[field]);
      squares[field] += weights_[1][j] * sum;
      if (std::isfinite(sum) || !survey.breakdown.empty()) continue;
      const double* worst = std::find_if(
          values, values + count - 1, [](double value) { return !std::isfinite(value * value); });
      survey.breakdown =
          fmt::format("the flow has blown up at {}.\n  Try a shorter step or a finer grid.",
                      block_.grid().describe_point(block_.global({worst - values, j, 0})));
    }
  }
  survey.totals = {0.5 * (squares[u_field] + squares[v_field]), 0.5 * squares[omega_field]};
  for (std::size_t field = 0; field < least.size(); ++field) {
    std::array<double, lanes> values{};
    store(values.data(), least[field]);
    survey.minima.push_back(std::ranges::min(values));
    store(values.data(), most[field]);
    survey.maxima.push_back(std::ranges::max(values));
  }
  return survey;
}

void FlowState::read(std::size_t field, const Box& box, double* out) const {
  Buffer scratch(block_.count()[0] + line_doubles);
  for_each_row(box, [&](Index j, Index /*k*/) {
    out = std::copy_n(row(field, j, scratch.data()) + box.begin[0], box.count(0), out);
  });
}

std::vector<Vortex> FlowState::vortices() const {
  std::array<Field, 2> copies{Field(layout()), Field(layout())};
  copies[psi_field].copy_from(psi());
  copies[omega_field].copy_from(omega());
  Halo(block_).exchange_with_corners(copies);
  add_uniform_flow(block_, mean_flow_, copies[psi_field]);
  return find_vortices(block_, copies[psi_field], copies[omega_field]);
}

const double* FlowState::row(std::size_t field, Index j, double* scratch) const {
  if (field >= u_field) {
    velocity_row(static_cast<int>(field - u_field), j, scratch);
    return scratch;
  }
  const double* values = fields_[field].row(j, 0);
  if (field == omega_field || mean_flow_ == std::array<double, 2>{}) return values;
  const double level = mean_flow_[0] * positions_[1][j];
  for (Index i = 0; i < block_.count()[0]; i += lanes) {
    store(scratch + i, load(values + i) + level - mean_flow_[1] * load(&positions_[0][i]));
  }
  return scratch;
}

void FlowState::velocity_row(int axis, Index j, double* out) const {
  const Index count = block_.count()[0];
  const bool is_reported = velocity_[axis] != nullptr;
  if (is_reported) {
    std::copy_n(velocity_[axis]->row(j, 0), count, out);
  } else {
    const double* values = psi().row(j, 0);
    const Index step = axis == 0 ? layout().stride[1] : -1;
    for (Index i = 0; i < count; i += lanes) {
      const Pack factor = axis == 0 ? Pack(inverse_spans_[1][j]) : load(&inverse_spans_[0][i]);
      store(out + i,
            mean_flow_[axis] + factor * (load(values + i + step) - load(values + i - step)));
    }
  }
  for (int number = 0; number < 4; ++number) {
    const Side side = Side::numbered(number);
    const std::span<const SideNode> nodes = sides_.nodes(side);
    if (nodes.empty() || (side.axis == 1 && nodes[0].point[1] != j)) continue;
    for (const SideNode& node : side.axis == 0 ? nodes.subspan(j, 1) : nodes) {
      if (node.slips_along(axis)) {
        if (!is_reported) out[node.point[0]] = node.slip_speed(psi());
        continue;
      }
      // The flow leaves an outflow squarely.
      const bool is_given = !node.is_outflow() || (axis != side.axis && !is_reported);
      if (is_given) out[node.point[0]] = node.velocity[axis];
    }
  }
}

}  // namespace courant
