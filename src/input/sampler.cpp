#include "input/sampler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/simd.hpp"
#include "formula/interpolant.hpp"
#include "formula/parse.hpp"

namespace courant {
namespace {

// The program's inputs are the three global indices, t, the coordinates, and the extra ones.
constexpr std::size_t time_input = 3;
constexpr std::size_t first_coordinate = 4;

Index row_capacity(const Lattice& lattice) {
  return round_up(std::max<Index>(lattice.box.count(0), 1), line_doubles);
}

Program compile(const std::vector<Formula>& formulas, const Lattice& lattice,
                const std::vector<Program::Input>& extra) {
  std::vector<Program::Input> inputs{
      {index_variables[0], true}, {index_variables[1]}, {index_variables[2]}, {"t"}};
  for (const std::string& name : lattice.axis_names) {
    inputs.push_back({name, inputs.size() == first_coordinate});
  }
  inputs.insert(inputs.end(), extra.begin(), extra.end());
  std::vector<Expr> outputs(formulas.size());
  std::ranges::transform(formulas, outputs.begin(), &Formula::expr);
  return {outputs, inputs, row_capacity(lattice)};
}

double sum_of(const double* row, Index count) {
  Pack sum(0);
  Index i = 0;
  for (; i + lanes <= count; i += lanes) sum += load(row + i);
  if (i < count) sum += select(first_lanes(count - i), load(row + i), Pack(0));
  return lane_sum(sum);
}

}  // namespace

Lattice::Lattice(const Block& block, const Box& points) : box(points), offset(block.offset()) {
  for (int d = 0; d < 3; ++d) {
    const Axis& axis = block.grid().axes[d];
    if (d < block.dimensions()) axis_names.push_back(axis.name());
    positions[d].reserve(std::max<Index>(box.count(d), 0));
    for (Index i = box.begin[d]; i < box.end[d]; ++i) {
      positions[d].push_back(axis.position(offset[d] + i));
    }
  }
}

std::string Lattice::describe(const Index3& point) const {
  std::string text;
  for (std::size_t d = 0; d < axis_names.size(); ++d) {
    text += fmt::format("{}{} = {:g}", d == 0 ? "" : ", ", axis_names[d],
                        positions[d][point[d] - box.begin[d]]);
  }
  return text;
}

Sampler::Sampler(std::vector<Formula> formulas, Lattice lattice,
                 const std::vector<Program::Input>& extra)
    : formulas_(std::move(formulas)),
      lattice_(std::move(lattice)),
      row_positions_(row_capacity(lattice_)),
      row_indices_(row_capacity(lattice_)),
      program_(compile(formulas_, lattice_, extra)) {
  for (Index i = 0; i < lattice_.box.count(0); ++i) {
    row_positions_[i] = lattice_.positions[0][i];
    row_indices_[i] = static_cast<double>(lattice_.offset[0] + lattice_.box.begin[0] + i);
  }
  program_.set_row(0, row_indices_.data());
  program_.set_row(first_coordinate, row_positions_.data());
  set_time(0);
}

void Sampler::set_time(double time) {
  time_ = time;
  program_.set(time_input, time);
}

std::size_t Sampler::extra_input(std::size_t extra) const {
  return first_coordinate + lattice_.axis_names.size() + extra;
}

void Sampler::set(std::size_t extra, double value) { program_.set(extra_input(extra), value); }

void Sampler::set_row(std::size_t extra, const double* values) {
  program_.set_row(extra_input(extra), values);
}

void Sampler::evaluate(Index j, Index k) {
  j_ = j;
  k_ = k;
  const Index3 row{0, j, k};
  for (std::size_t d = 1; d < 3; ++d) {
    program_.set(d, static_cast<double>(lattice_.offset[d] + row[d]));
    if (d >= lattice_.axis_names.size()) continue;
    program_.set(first_coordinate + d, lattice_.positions[d][row[d] - lattice_.box.begin[d]]);
  }
  program_.run(lattice_.box.count(0));
}

std::string Sampler::describe(std::size_t formula, Index i) const {
  const double value = values(formula)[i - lattice_.box.begin[0]];
  const bool uses_time = formulas_[formula].expr.depends_on("t");
  const Index3 point{i, j_, k_};
  std::map<std::string, Expr> place{{"t", time_}};
  for (std::size_t d = 0; d < lattice_.axis_names.size(); ++d) {
    place[lattice_.axis_names[d]] = lattice_.positions[d][point[d] - lattice_.box.begin[d]];
  }
  return fmt::format("{} is {} at {}{}{}", formulas_[formula].origin,
                     std::isnan(value) ? "NaN" : fmt::format("{:g}", value),
                     lattice_.describe(point), uses_time ? fmt::format(", t = {:g}", time_) : "",
                     std::isfinite(value) ? "" : explain_gaps(formulas_[formula].expr, place));
}

void Sampler::require_finite() const {
  for (std::size_t formula = 0; formula < formulas_.size(); ++formula) {
    const double* const row = values(formula);
    // A finite sum has only finite terms, and is quicker to find than a bad term.
    if (std::isfinite(sum_of(row, lattice_.box.count(0)))) continue;
    for (Index i = 0; i < lattice_.box.count(0); ++i) {
      if (!std::isfinite(row[i])) throw bad_input(describe(formula, lattice_.box.begin[0] + i));
    }
  }
}

}  // namespace courant
