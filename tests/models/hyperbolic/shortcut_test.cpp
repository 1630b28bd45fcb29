#include "gas_cases.hpp"
#include "models/hyperbolic/hyperbolic_model.hpp"

namespace courant::test::shortcut_test {

/// As `evolve`, but stage by stage.
Evolution evolve_the_long_way(const std::string& text, const Settings& settings) {
  Simulation run(parse_case(text, "test.toml", {settings, {}}), Communicator(MPI_COMM_SELF));
  const HyperbolicSettings& shared =
      hyperbolic_settings_of(*run.setup().problem.build(run.block()));
  for (Stage& stage : const_cast<Scheme&>(shared.scheme).stages) {
    EXPECT_TRUE(stage.shortcut);
    stage.shortcut = {};
  }
  return {finish(run), {}, run.repairs(), run.steps()};
}

/// The grids have lines longer than a pencil, rows that end within a pack, and lines of one cell.
TEST(Shortcut, ChangesNoBitWithOrWithoutRepairs) {
  const std::vector<std::pair<int, std::string>> grids{
      {1, "[1]"},       {1, "[531]"},       {2, "[261, 3]"},   {2, "[11, 135]"},
      {3, "[9, 1, 2]"}, {3, "[5, 3, 133]"}, {3, "[17, 35, 6]"}};
  const Settings torn{"initial.rho=10^(3*noise(1))", "initial.p=10^(4*noise(2) - 4)",
                      "initial.u=5*noise(3)", "time.steps=6"};
  double repairs = 0;
  for (const auto& [dimensions, cells] : grids) {
    for (const std::string scheme :
         {"{}", "{flux = 'hll', limiter = 'superbee'}", "{name = 'muscl'}",
          "{name = 'muscl', integrator = 'ssp-rk3', limiter = 'van-leer'}"}) {
      Settings settings = torn + Settings{"grid.cells=" + cells, "scheme=" + scheme};
      if (dimensions > 1) settings.emplace_back("initial.v=5*noise(4)");
      if (dimensions > 2) settings.emplace_back("initial.w=5*noise(5)");
      const Evolution quick = evolve(gas_box(dimensions), settings);
      const Evolution plain = evolve_the_long_way(gas_box(dimensions), settings);
      EXPECT_TRUE(quick.fields == plain.fields) << scheme << " on " << cells;
      EXPECT_EQ(quick.repairs, plain.repairs) << scheme << " on " << cells;
      repairs += quick.repairs;
    }
  }
  EXPECT_GT(repairs, 0);
}

}  // namespace courant::test::shortcut_test
