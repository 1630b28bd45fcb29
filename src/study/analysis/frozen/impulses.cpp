#include "study/analysis/frozen/impulses.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace courant {
namespace {

/// A disturbance of `size` on a ramp of `slope` per cell, and its `share` in the response.
struct Poke {
  double slope;
  double size;
  double share;
};

struct Recipe {
  std::vector<Poke> pokes;
  double noise;
};

/// Pairs of pokes cancel the errors of first order in their size or slope, and give the mean of the
/// two sides of a limiter's kink.
Recipe recipe_of(Disturbance disturbance) {
  switch (disturbance) {
    case Disturbance::large_impulse:
      return {{{0, 1, 1}}, 1e-13};
    case Disturbance::small_impulse:
      return {{{0, 4e-6, 2}, {0, 8e-6, -1}}, 1e-9};
    case Disturbance::impulse_on_ramp:
      return {{{3e-6, 5e-9, 0.5}, {-3e-6, 5e-9, 0.5}}, 2e-7};
    case Disturbance::jump:
      break;
  }
  return {{{0, 1e-4, 0.5}, {0, -1e-4, 0.5}}, 1e-7};
}

class ImpulseProbe {
 public:
  ImpulseProbe(StepMap& map, const std::vector<ProbedUnknown>& unknowns, const ImpulsePlan& plan)
      : map_(map), unknowns_(unknowns), plan_(plan), recipe_(recipe_of(plan.disturbance)) {
    for (Poke& poke : recipe_.pokes) {
      poke.slope *= plan.strength;
      poke.size *= plan.strength;
      const bool is_known = !grounds_.empty() && poke.slope == recipe_.pokes.front().slope;
      grounds_.push_back(is_known ? grounds_.front() : ground_of(poke.slope));
    }
  }

  StepResponse measure() {
    StepResponse response;
    const Grid& grid = map_.block().grid();
    response.dimensions = grid.dimensions;
    response.points = plan_.points;
    response.steps = plan_.steps;
    response.noise = recipe_.noise * std::ranges::max(unknowns_, {}, &ProbedUnknown::noise).noise;
    for (int d = 0; d < grid.dimensions; ++d) response.spacing[d] = grid.axes[d].width(0);
    for (int colour = 0; colour < (plan_.has_colours ? 2 : 1); ++colour) {
      for (std::size_t from = 0; from < unknowns_.size(); ++from) {
        const char* const suffix = !plan_.has_colours ? "" : colour == 0 ? " (even)" : " (odd)";
        response.components.push_back(unknowns_[from].name + suffix);
        add_weights(from, origin_of(colour), response);
      }
    }
    drop_noise(response);
    return response;
  }

 private:
  using State = StepMap::State;
  /// A state to disturb, and what the step makes of it.
  struct Ground {
    State before;
    State after;
  };

  bool is_flat(int axis) const { return plan_.points[axis] == 1; }
  int colour_of(const Index3& point) const {
    return plan_.has_colours ? static_cast<int>((point[0] + point[1] + point[2]) % 2) : 0;
  }
  /// Where the colours are told apart: along a flat axis if there is one.
  int colour_axis() const {
    for (int d = 0; d < map_.block().dimensions(); ++d) {
      if (is_flat(d)) return d;
    }
    return 0;
  }

  Index3 origin_of(int colour) const {
    Index3 origin{};
    for (int d = 0; d < 3; ++d) origin[d] = is_flat(d) ? 0 : box_.end[d] / 2;
    if (colour_of(origin) != colour) ++origin[colour_axis()];
    return origin;
  }

  std::size_t place(std::size_t array, Index3 point) const {
    for (int d = 0; d < 3; ++d) point[d] = (point[d] + box_.end[d]) % box_.end[d];
    return array * box_.size() + point[0] + box_.end[0] * (point[1] + box_.end[1] * point[2]);
  }

  void add(const ProbedUnknown& unknown, const std::function<double(const Index3&)>& shape,
           State& state) const {
    for_each_point(box_, [&](const Index3& point) {
      const double value = shape(point) * unknown.scale;
      if (value == 0) return;
      for (const ProbedUnknown::Part& part : unknown.written) {
        state[place(part.array, {point[0] + part.shift, point[1], point[2]})] +=
            part.factor * value;
      }
    });
  }

  /// The slopes are in no simple ratio, so that no wave of a system is flat.
  Ground ground_of(double slope) {
    State state = map_.base();
    for (std::size_t n = 0; n < unknowns_.size() && slope != 0; ++n) {
      const auto ramp = [&](const Index3& point) {
        double height = 0;
        for (int d = 0; d < 3; ++d) {
          const double steepness = std::sqrt(0.3 + 0.47 * static_cast<double>(n) + 0.11 * d);
          const Index from_middle = point[d] - box_.end[d] / 2;
          if (!is_flat(d)) height += steepness * static_cast<double>(from_middle);
        }
        return slope * height;
      };
      add(unknowns_[n], ramp, state);
    }
    return {state, map_.advance(state, plan_.steps, plan_.starts_odd)};
  }

  bool is_disturbed(const Index3& point, const Index3& origin) const {
    for (int d = 0; d < 3; ++d) {
      const bool is_reached =
          plan_.disturbance == Disturbance::jump ? point[d] >= origin[d] : point[d] == origin[d];
      if (!is_flat(d) && !is_reached) return false;
    }
    return colour_of(point) == colour_of(origin);
  }

  /// What the step makes of a unit disturbance of one unknown.
  State change_by(std::size_t from, const Index3& origin) {
    State change(map_.base().size());
    for (std::size_t n = 0; n < grounds_.size(); ++n) {
      const Poke& poke = recipe_.pokes[n];
      State state = grounds_[n].before;
      const auto shape = [&](const Index3& at) { return is_disturbed(at, origin) ? poke.size : 0; };
      add(unknowns_[from], shape, state);
      state = map_.advance(state, plan_.steps, plan_.starts_odd);
      for (std::size_t at = 0; at < change.size(); ++at) {
        change[at] += poke.share * (state[at] - grounds_[n].after[at]) / poke.size;
      }
    }
    if (plan_.disturbance == Disturbance::jump) take_differences(change);
    return change;
  }

  /// Backward differences along every axis in turn, round the periodic grid.
  void take_differences(State& change) const {
    Index stride = 1;
    for (int d = 0; d < 3; stride *= box_.end[d++]) {
      if (is_flat(d)) continue;
      const State sums = change;
      const Index period = stride * box_.end[d];
      for (Index first = 0; first < std::ssize(change); first += period) {
        const Index end = first + period;
        for (Index at = first; at < first + stride; ++at) change[at] -= sums[at + period - stride];
        for (Index at = first + stride; at < end; ++at) change[at] -= sums[at - stride];
      }
    }
  }

  double value_of(const ProbedUnknown& unknown, const State& state, const Index3& point) const {
    double sum = 0;
    for (const ProbedUnknown::Part& part : unknown.read) {
      sum += part.factor * state[place(part.array, point)];
    }
    return sum / unknown.scale;
  }

  /// A disturbance keeps its own mean. What a rate adds is read where it cannot have reached.
  double lost_mean(std::size_t to, std::size_t from, const State& change) const {
    if (!unknowns_[to].loses_mean) return 0;
    if (to == from) {
      return 1 / static_cast<double>(plan_.points[0] * plan_.points[1] * plan_.points[2]);
    }
    return unknowns_[from].is_rate ? -value_of(unknowns_[to], change, {0, 0, 0}) : 0;
  }

  void add_weights(std::size_t from, const Index3& origin, StepResponse& response) {
    const State change = change_by(from, origin);
    Box window;
    for (int d = 0; d < 3; ++d) {
      const Index first = is_flat(d) ? 0 : origin[d] - plan_.points[d] / 2;
      window = window.with(d, first, first + plan_.points[d]);
    }
    if (plan_.has_colours && is_flat(colour_axis())) window.end[colour_axis()] = 2;
    const std::size_t count = unknowns_.size();
    for (std::size_t to = 0; to < count; ++to) {
      const double mean = lost_mean(to, from, change);
      for_each_point(window, [&](const Index3& point) {
        Index3 offset{};
        for (int d = 0; d < 3; ++d) offset[d] = is_flat(d) ? 0 : point[d] - origin[d];
        response.weights.push_back({offset, to + count * colour_of(point),
                                    from + count * colour_of(origin),
                                    value_of(unknowns_[to], change, point) + mean});
      });
    }
  }

  void drop_noise(StepResponse& response) const {
    double largest = 0;
    for (const StepResponse::Weight& weight : response.weights) {
      largest = std::max(largest, std::abs(weight.value));
    }
    std::erase_if(response.weights, [&](const StepResponse::Weight& weight) {
      return std::abs(weight.value) <= 0.01 * response.noise * largest;
    });
    for (const StepResponse::Weight& weight : response.weights) {
      if (std::abs(weight.value) <= response.noise * largest) continue;
      for (int d = 0; d < 3; ++d) {
        if (!is_flat(d) && 2 * std::abs(weight.offset[d]) >= plan_.points[d]) {
          response.is_local = false;
        }
      }
    }
    // The colours' large weights cancel in the roots.
    if (plan_.has_colours) response.noise *= std::max(1.0, largest * largest);
  }

  StepMap& map_;
  const std::vector<ProbedUnknown>& unknowns_;
  ImpulsePlan plan_;
  Recipe recipe_;
  Box box_ = map_.block().box();
  std::vector<Ground> grounds_;
};

}  // namespace

StepResponse measure_response(StepMap& map, const std::vector<ProbedUnknown>& unknowns,
                              const ImpulsePlan& plan) {
  return ImpulseProbe(map, unknowns, plan).measure();
}

}  // namespace courant
