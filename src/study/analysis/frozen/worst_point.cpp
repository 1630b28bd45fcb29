#include "study/analysis/frozen/worst_point.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "models/catalogue/traits.hpp"
#include "study/analysis/frozen/local_sampler.hpp"
#include "study/analysis/small_grid.hpp"

namespace courant {
namespace {

using LocalSample = LocalSampler::Sample;

/// The most points along an axis in the sample, in 1D, 2D and 3D; odd, to include the centre.
constexpr std::array<Index, 3> sampled_per_axis{4097, 129, 33};
/// Evenly spread candidates, for a worst point that is extreme in no single trait.
constexpr std::size_t spread_candidates = 32;
/// Each trial builds a model.
constexpr std::size_t most_trials = 300;

double surveyed_limit(const Problem& problem) {
  const Block block = whole_block(problem.grid);
  const std::unique_ptr<TimeModel> model = problem.build(block);
  model->set_up();
  model->initialize();
  const Survey survey = model->survey(0);
  if (!survey.fault.empty()) throw bad_input(survey.fault);
  return survey.step_limit;
}

LocalLimits limits_at(const Freezer& freezer, const LocalData& data) {
  const double own = surveyed_limit(freezer.freeze(data, {}));
  if (own > 0 && std::isfinite(own)) return {own, own};
  // The default scheme of every other equation is explicit.
  const std::string plain =
      is_parabolic(freezer.setup().problem) ? R"(scheme = { name = "explicit" })" : "scheme = {}";
  return {own, surveyed_limit(freezer.freeze(data, {}, {plain}))};
}

/// The constant values that the sides give to a single field.
std::vector<double> side_values(const Freezer& freezer) {
  const Entry table = freezer.root().table("boundary");
  std::vector<double> values;
  for (const std::string& key : table.keys()) {
    const Entry side = table.require(key);
    for (const Entry& part : side.is_list() ? side.list() : std::vector{side}) {
      if (part.is_number()) values.push_back(part.literal());
      const auto type = part.is_table() ? part.find("type") : std::nullopt;
      const std::string kind = type && type->is_text() ? canonical_name(type->text()) : "";
      if (kind != "dirichlet" && kind != "inflow") continue;
      const auto value = part.find("value");
      if (value && value->is_number()) values.push_back(value->literal());
    }
  }
  return values;
}

class WorstSearch {
 public:
  explicit WorstSearch(const Freezer& freezer)
      : freezer_(freezer), grid_(freezer.setup().problem.grid), sampler_(freezer) {}

  WorstData run() {
    const std::vector<LocalSample> samples = sample_grid();
    if (samples.empty()) {
      throw bad_input(freezer_.setup().file + ": no point of the domain has finite initial data");
    }
    try_extremes(samples);
    for (std::size_t n = 0; n < samples.size(); n += 1 + samples.size() / spread_candidates) {
      try_point(samples[n]);
    }
    if (!worst_) throw Error(*refusal_);
    descend();

    worst_->is_everywhere = tried_.size() == 1;
    worst_->magnitudes.resize(worst_->data.values.size());
    for (const LocalSample& sample : samples) {
      std::ranges::transform(
          worst_->magnitudes, sample.data.values, worst_->magnitudes.begin(),
          [](double most, double value) { return std::max(most, std::abs(value)); });
    }
    if (worst_->data.values.size() == 1) try_values_between(samples);
    return *worst_;
  }

 private:
  std::vector<LocalSample> sample_grid() {
    const Index3 points = grid_.points();
    Box box;
    for (int d = 0; d < 3; ++d) {
      box.end[d] = std::min(points[d], sampled_per_axis[grid_.dimensions - 1]);
    }
    std::vector<LocalSample> samples;
    for_each_point(box, [&](Index3 index) {
      for (int d = 0; d < 3; ++d) {
        if (box.end[d] > 1) index[d] = index[d] * (points[d] - 1) / (box.end[d] - 1);
      }
      if (auto sample = sampler_.at(index)) samples.push_back(std::move(*sample));
    });
    return samples;
  }

  void try_extremes(const std::vector<LocalSample>& samples) {
    for (std::size_t n = 0; n < samples.front().traits.size(); ++n) {
      const auto trait = [n](const LocalSample& sample) { return sample.traits[n]; };
      try_point(*std::ranges::max_element(samples, {}, trait));
      try_point(*std::ranges::min_element(samples, {}, trait));
    }
  }

  /// A single field soon takes every value between those of its data and its sides.
  void try_values_between(const std::vector<LocalSample>& samples) {
    constexpr int parts = 32;
    std::vector<double> values = side_values(freezer_);
    for (const LocalSample& sample : samples) values.push_back(sample.data.values[0]);
    const auto [least, most] = std::ranges::minmax(values);
    const std::vector<double> magnitudes{std::max(-least, most)};
    LocalSample sample{worst_->data, {}};
    tried_.clear();
    for (int part = 0; part <= parts && sampler_.is_nonlinear(); ++part) {
      sample.traits = sample.data.values = {std::lerp(least, most, 1.0 * part / parts)};
      try_point(sample);
    }
    worst_->magnitudes = magnitudes;
  }

  /// A pattern search, with strides that halve.
  void descend() {
    const Box whole{{0, 0, 0}, grid_.points()};
    for (Index stride = std::ranges::max(whole.end) / 8 + 1; stride > 0;) {
      bool has_moved = false;
      for (int side = 0; side < 2 * grid_.dimensions; ++side) {
        Index3 index = worst_->data.index;
        index[side / 2] += side % 2 == 0 ? -stride : stride;
        const auto sample = whole.contains(index) ? sampler_.at(index) : std::nullopt;
        if (sample && try_point(*sample)) has_moved = true;
      }
      if (!has_moved) stride /= 2;
    }
  }

  /// Whether it is the worst so far. A point whose data the equation refuses is passed over.
  bool try_point(const LocalSample& sample) {
    if (tried_.size() >= most_trials || !tried_.insert(sample.traits).second) return false;
    try {
      const LocalLimits limits = limits_at(freezer_, sample.data);
      if (worst_ && std::tie(limits.own, limits.typical) >=
                        std::tie(worst_->limits.own, worst_->limits.typical)) {
        return false;
      }
      worst_ = WorstData{sample.data, limits, false, {}};
      return true;
    } catch (const Error& error) {
      refusal_ = error;
      return false;
    }
  }

  const Freezer& freezer_;
  const Grid& grid_;
  LocalSampler sampler_;
  std::set<std::vector<double>> tried_;
  std::optional<WorstData> worst_;
  std::optional<Error> refusal_;
};

}  // namespace

WorstData find_worst_point(const Freezer& freezer) { return WorstSearch(freezer).run(); }

}  // namespace courant
