#include "models/hyperbolic/breakdown.hpp"

#include <fmt/format.h>

#include "models/hyperbolic/formula/finite.hpp"
#include "models/hyperbolic/state_formulas.hpp"

namespace courant {
namespace {

std::optional<Index3> first_invalid_cell(const Block& block, const LawFormulas& law,
                                         std::span<const Field> state) {
  std::optional<Index3> found;
  std::vector<double> values(block.count()[0]);
  for_each_row(block.box(), [&](Index j, Index k) {
    for (std::size_t field = 0; field < state.size() && !found; ++field) {
      read_field(law, state, field, block.box().with(1, j, j + 1).with(2, k, k + 1), values.data());
      const auto invalid =
          std::ranges::find_if(values, [&](double value) { return !is_valid(law, field, value); });
      if (invalid != values.end()) found = {invalid - values.begin(), j, k};
    }
  });
  return found;
}

/// ", where h = -0.001 and q = 2"; nothing if the values no longer tell what happened.
std::string values_in_cell(const LawFormulas& law, std::span<const Field> state,
                           const Index3& cell) {
  std::vector<double> values(state.size());
  for (std::size_t field = 0; field < values.size(); ++field) {
    read_field(law, state, field, {cell, {cell[0] + 1, cell[1] + 1, cell[2] + 1}}, &values[field]);
  }
  return are_all_finite(values) ? ", " + state_in_words(law.fields, values) : "";
}

/// Of a field that the flux divides by, and that has fallen to nothing; empty if there is none.
std::string describe_draining(const Block& block, const LawFormulas& law,
                              std::span<const Field> state) {
  for (const int field : law.divisors) {
    double least = infinity;
    double greatest = 0;
    Index3 place{};
    for_each_point(block.box(), [&](const Index3& point) {
      const double value = state[field][point];
      if (std::isfinite(value)) greatest = std::max(greatest, value);
      if (value < least) place = point;
      least = std::min(least, value);
    });
    if (greatest == 0 || least > 1e-12 * greatest) continue;
    return fmt::format(
        "{0} has run out at {1}, where {0} = {2:g}, and the flux divides by it.\n  A system given "
        "by "
        "formulas cannot run dry: keep {0} above zero, with a thicker film or a source.",
        law.fields[field], block.grid().describe_point(block.global(place)), least);
  }
  return "";
}

std::string describe_loss(const Law& law) {
  if (law.kind() == LawKind::system) {
    return "the state no longer has finite values and real wave speeds";
  }
  const LawFormulas& formulas = law.formulas();
  Names positive;
  for (std::size_t field = 0; field < formulas.fields.size(); ++field) {
    if (formulas.positive[field]) positive.push_back(formulas.fields[field]);
  }
  return fmt::format("{} is no longer a {} number",
                     join_words(positive.empty() ? formulas.fields : positive),
                     positive.empty() ? "finite" : "positive");
}

}  // namespace

void explain_breakdown(const Block& block, const HyperbolicSettings& settings,
                       std::span<const Field> state, const std::optional<Index3>& broken,
                       double time, Survey& survey) {
  const LawFormulas& law = settings.law->formulas();
  if (time > 0) survey.breakdown = describe_draining(block, law, state);
  if (broken || !survey.breakdown.empty()) survey.fault.clear();
  if (!survey.breakdown.empty()) return;

  const std::optional<Index3> cell = broken ? broken : first_invalid_cell(block, law, state);
  if (!cell) {
    survey.breakdown = "the wave speeds overflow; choose units in which the values are nearer to 1";
    return;
  }
  survey.breakdown = fmt::format(
      "{} at {}{}{}", describe_loss(*settings.law),
      block.grid().describe_point(block.global(*cell)), values_in_cell(law, state, *cell),
      settings.scheme.repairs
          ? ", beyond repair.\n  Take smaller steps (time.cfl), and check any source."
          : ".\n  Take smaller steps (time.cfl), or choose \"muscl-hancock\", which repairs such "
            "cells.");
}

}  // namespace courant
