#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "models/hyperbolic/gas/euler.hpp"
#include "models/hyperbolic/scheme.hpp"
#include "support/ranks.hpp"
#include "support/solve.hpp"

namespace courant::test {

inline const std::string shock_tube = R"(
  grid = { x = [0, 1], cells = 200 }
  equation.type = "euler"
  initial.riemann = { left = [1, 0, 1], right = [0.125, 0, 0.1], at = 0.5 }
  boundary.all = "outflow"
  time.end = 0.2
)";

inline Settings tube(const std::string& left, const std::string& right, double at, double end) {
  return {fmt::format("initial.riemann={{left=[{}], right=[{}], at={}}}", left, right, at),
          fmt::format("time.end={}", end)};
}

inline const Settings expansion = tube(R"("27/7", "7/9", "155/21")", R"(1, 3, "5/7")", 0.5, 0.1);

/// A gas at rest in the unit interval, square or cube, for `Settings` to fill in.
inline std::string gas_box(int dimensions) {
  return fmt::format(R"(
    grid = {{ x = [-0.5, 0.5], {}{}cells = 16 }}
    equation.type = "euler"
    initial = {{ rho = 1, p = 1 }}
    boundary.all = "wall"
    time.steps = 10
  )",
                     dimensions > 1 ? "y = [-0.5, 0.5], " : "",
                     dimensions > 2 ? "z = [-0.5, 0.5], " : "");
}

/// A scheme with at most one option away from its default.
struct Variant {
  SchemeRow scheme;
  std::string option;
  std::string value;

  Settings settings() const {
    Settings all{"scheme.name=" + scheme.name};
    if (option == "entropy_fix") all.emplace_back("scheme.flux=roe");
    // Forward Euler steepens every wave, and only the most damping limiter makes up for that.
    if (value == "forward-euler") all.emplace_back("scheme.limiter=minmod");
    if (!option.empty()) all.push_back(fmt::format("scheme.{}={}", option, value));
    return all;
  }
  std::string label() const { return fmt::format("{} {} {}", scheme.name, option, value); }
  bool is_split() const {
    return scheme.name != "muscl" && scheme.name != "weno5" && value != "none";
  }
  bool repairs() const {
    return parse_case(gas_box(1), "test.toml", {settings(), {}}).problem.counts_repairs;
  }
};

/// Every value of every option of the catalogue's schemes for one kind of law.
inline std::vector<Variant> variants_of(LawKind kind, const Names& fluxes, int dimensions) {
  std::vector<Variant> variants;
  for (const SchemeRow& scheme : scheme_rows(fluxes)) {
    if (std::ranges::count(scheme.laws, kind) == 0 || scheme.dimensions.back() < dimensions) {
      continue;
    }
    variants.push_back({scheme, "", ""});
    for (const SchemeInfo::Option& option : scheme.options) {
      for (std::size_t i = 1; i < option.values.size(); ++i) {
        variants.push_back({scheme, option.name, option.values[i]});
      }
    }
  }
  return variants;
}

inline std::vector<Variant> gas_variants(int dimensions = 1) {
  return variants_of(LawKind::gas, euler_schemes().front().options.front().values, dimensions);
}

inline std::vector<Variant> conservative(std::vector<Variant> variants) {
  std::erase_if(variants, [](const Variant& variant) { return !variant.scheme.is_conservative; });
  return variants;
}

inline void expect_mass_and_energy_conserved(const Evolution& run) {
  EXPECT_NEAR(run.survey.totals.front() / run.initial_totals.front(), 1, 1e-13);
  EXPECT_NEAR(run.survey.totals.back() / run.initial_totals.back(), 1, 1e-13);
}

/// Returns the result on one rank.
inline Evolution expect_same_on_ranks(const std::string& text, const Settings& settings,
                                      const std::vector<std::pair<int, Settings>>& layouts) {
  Evolution serial;
  on_ranks(1, [&](const Communicator& ranks) { serial = evolve(text, settings, ranks); });
  for (const auto& layout : layouts) {
    on_ranks(layout.first, [&](const Communicator& ranks) {
      const Evolution parallel = evolve(text, settings + layout.second, ranks);
      if (!ranks.is_root()) return;
      EXPECT_TRUE(parallel.fields == serial.fields) << settings.back() << " on " << ranks.size();
      EXPECT_EQ(parallel.repairs, serial.repairs);
    });
  }
  return serial;
}

}  // namespace courant::test
