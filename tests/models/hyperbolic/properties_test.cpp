// What the catalogue claims of its schemes for laws written as formulas, tried on random data.
#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "models/comparisons.hpp"
#include "models/hyperbolic/formula/conservation_law.hpp"
#include "models/hyperbolic/gas_cases.hpp"

namespace courant::test::properties_test {
namespace {

const std::string random_scalar = R"case(
  grid = { x = [0, 1], cells = 40 }
  equation = { type = "conservation-law", flux = ["u^2/2"] }
  initial.u = "mean + noise(seed)"
  boundary.all = "periodic"
  time.steps = 1
)case";

const std::string random_water = R"case(
  grid = { x = [0, 1], y = [0, 1], cells = [11, 9] }
  initial = { h = "1 + noise(seed)/10", hu = "mean + noise(seed + 1)/10", hv = "noise(seed + 2)/10" }
  boundary.all = "periodic"
  time.steps = 3
  [equation]
  type = "conservation-law"
  fields = ["h", "hu", "hv"]
  flux = [["hu", "hu^2/h + h^2/2", "hu*hv/h"], ["hv", "hu*hv/h", "hv^2/h + h^2/2"]]
)case";

std::vector<Variant> scalar_variants() {
  return variants_of(LawKind::scalar, conservation_law_schemes().front().options.front().values, 1);
}

double random_between(double low, double high) {
  return low + (high - low) * *rc::gen::resize(100, rc::gen::inRange(0, 1000)) / 1000;
}

Settings random_data() {
  return {fmt::format("parameters.seed={}", std::floor(random_between(0, 1000))),
          fmt::format("parameters.mean={}", random_between(-1.5, 1.5))};
}

/// Checks `property` for each of `variants` on a few random draws.
template <class Property>
void check_each(const std::vector<Variant>& variants, int draws, Property property) {
  rc::detail::TestParams parameters = rc::detail::configuration().testParams;
  parameters.maxSuccess = draws;
  for (const Variant& variant : variants) {
    const auto result = rc::detail::checkTestable([&] { property(variant); },
                                                  rc::detail::TestMetadata{}, parameters);
    if (result.template is<rc::detail::SuccessResult>()) continue;
    std::ostringstream message;
    rc::detail::printResultMessage(result, message);
    ADD_FAILURE() << variant.label() << ": " << message.str();
  }
}

void assert_conserved(const Evolution& run) {
  for (std::size_t c = 0; c < run.initial_totals.size(); ++c) {
    RC_ASSERT(std::abs(run.survey.totals[c] - run.initial_totals[c]) < 1e-14);
  }
}

TEST(EveryFormulaVariant, ConservesAScalar) {
  check_each(conservative(scalar_variants()), 5, [](const Variant& variant) {
    assert_conserved(evolve(random_scalar, random_data() + variant.settings()));
  });
}

TEST(EveryFormulaVariant, ConservesASystem) {
  const auto variants = conservative(variants_of(LawKind::system, {"hll", "rusanov", "roe"}, 2));
  check_each(variants, 2, [](const Variant& variant) {
    assert_conserved(evolve(random_water, random_data() + variant.settings()));
  });
}

// Between two uniform states, the total changes by the difference of their fluxes.
TEST(EveryFormulaVariant, HasAConsistentFlux) {
  check_each(conservative(scalar_variants()), 5, [](const Variant& variant) {
    const double left = random_between(-2, 2);
    const double right = random_between(-2, 2);
    const Settings step{fmt::format("initial.u=if(x < 0.5, {}, {})", left, right),
                        "boundary.all=outflow", "time.dt=0.001"};
    const Evolution run = evolve(random_scalar, step + variant.settings());
    const double inflow = (run.survey.totals[0] - run.initial_totals[0]) / 0.001;
    RC_ASSERT(std::abs(inflow - (left * left - right * right) / 2) < 1e-11);
  });
}

bool is_called_tvd(const Variant& variant) {
  const TvdRange& tvd = variant.scheme.tvd;
  return tvd.courant_number > 0 && (variant.option != tvd.only.name || variant.option.empty() ||
                                    std::ranges::count(tvd.only.values, variant.value) > 0);
}

TEST(EveryFormulaVariant, ThatIsCalledTvdRaisesNoVariation) {
  std::vector<Variant> variants = scalar_variants();
  std::erase_if(variants, [](const Variant& variant) { return !is_called_tvd(variant); });
  ASSERT_GT(variants.size(), 20);
  check_each(variants, 12, [](const Variant& variant) {
    const TvdRange& tvd = variant.scheme.tvd;
    const Names fluxes = tvd.needs_linear_flux ? Names{"u", "-u"} : Names{"-u", "u^2/2", "u^3 - u"};
    // Noise is all extrema, where limiters do nothing; a rough ramp puts them to work.
    const Names shapes{"mean + noise(seed)", "mean + 2*x - 1 + noise(seed)/50"};
    Settings run =
        random_data() + Settings{"equation.flux=[\"" + *rc::gen::elementOf(fluxes) + "\"]",
                                 "initial.u=" + *rc::gen::elementOf(shapes),
                                 fmt::format("time.cfl={}", tvd.courant_number)};
    run = run + variant.settings();
    if (!tvd.only.values.empty() && variant.option != tvd.only.name) {
      run.push_back("scheme." + tvd.only.name + "=" + *rc::gen::elementOf(tvd.only.values));
    }
    // Forward Euler's own limit is already that Courant number.
    if (run.back().ends_with("forward-euler")) run.emplace_back("time.cfl=1");
    const Evolution before = evolve(random_scalar, run + Settings{"time.steps=0"});
    RC_ASSERT(periodic_variation(evolve(random_scalar, run).fields.at("u")) <=
              periodic_variation(before.fields.at("u")) + 1e-13);
  });
}

}  // namespace
}  // namespace courant::test::properties_test
