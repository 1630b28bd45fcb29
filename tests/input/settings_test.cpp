#include <fmt/format.h>

#include <numbers>

#include "input/document.hpp"
#include "input/grid_input.hpp"
#include "input/refusal.hpp"
#include "input/sampler.hpp"
#include "input/sides.hpp"

namespace courant {
namespace {

/// A case read as far as its grid, for an equation with the field `rho`.
struct Case {
  explicit Case(const std::string& text, const Overrides& overrides = {})
      : document(text, "a.toml", overrides),
        scope(document.root().table("parameters")),
        grid(read_grid(document.root().table("grid"), scope, Centering::cell)) {
    scope.bind(grid, {"rho"});
  }

  Entry operator[](std::string_view key) const { return document.root().require(key); }

  Sides sides() {
    const bool has_region = read_region(document.root().table("grid"), scope).has_value();
    Sides result = read_sides(document.root().table("boundary"), scope, grid, has_region);
    document.reject_unread();
    return result;
  }

  Document document;
  Scope scope;
  Grid grid;
};

/// `text`, then a grid of 4 by 2 cells with dx = 0.25 and dy = 1.
std::string on_grid(const std::string& text) {
  return text + "\n[grid]\nx = [0, 1]\ny = [0, 2]\ncells = [4, 2]\n";
}

void expect_refused(const std::vector<BadCase>& cases,
                    const std::function<void(const std::string&)>& read) {
  for (const BadCase& bad : cases) {
    EXPECT_THAT(refusal([&] { read(bad.text); }), HasSubstr(bad.message)) << bad.text;
  }
}

TEST(Scope, ParametersUseEachOtherAndTheSpacings) {
  const Case input(
      on_grid("dt = 'a*dx^2'\nn = '0.1*3*100'\nf = 'e'\n[parameters]\na = '2*h'\nh = 'dy + 1'\ne = "
              "'rho*x'"));
  EXPECT_EQ(input.scope.number(input["dt"]), 0.25);
  EXPECT_EQ(input.scope.integer(input["n"], 1), 30);
  const Formula formula = input.scope.formula(input["f"], {"rho"});
  EXPECT_EQ(formula.expr.substitute({{"rho", 2}, {"x", 3}}).constant(), 6);
  EXPECT_EQ(formula.origin, "a.toml:3: f = \"e\"");
}

TEST(Scope, BadFormulasAreRefused) {
  expect_refused(
      {{"f = 'radus'\nparameters.radius = 1",
        R"(a.toml:1: unknown variable "radus" in f = "radus"; did you mean "radius"?)"},
       {"f = 'z'", "unknown variable \"z\""},
       {"f = 'a'\n[paramters]\na = 1", "a.toml:2: unknown table [paramters]"},
       {"f = 1\nparameters.a = 'b'", "a.toml:2: unknown variable \"b\" in parameters.a"},
       {"f = 'a'\nparameters.a = 'rho'", "uses \"rho\" (used through the parameter \"a\")"},
       {"parameters = { a = 'b', b = 'c', c = 'b' }", "b -> c -> b"},
       {"parameters.t = 1", "would shadow the variable"},
       {"parameters.dx = 1", "would shadow the variable"},
       {"parameters.rho = 1", "would shadow the field"},
       {"parameters.pi = 3", "cannot name a parameter"},
       {"f = '1 +'", "a.toml:1: f = \"1 +\": "},
       {"f = true", "f must be a number or a formula, not true"}},
      [](const std::string& text) {
        const Case input(on_grid(text));
        input.scope.formula(input["f"]);
      });
}

TEST(Scope, BadNumbersAreRefused) {
  expect_refused({{"n = 'x'", "must be constant, but uses \"x\""},
                  {"n = 'noise()'", "must be constant, but uses noise()"},
                  {"n = 'sqrt(-1)'", "must be finite, but comes to NaN"},
                  {"n = 0", "n must be positive, not 0"},
                  {"n = 2.5", "whole number from 2 up"},
                  {"n = 1", "whole number from 2 up"},
                  {"n = 1e300", "at most 1e+15"}},
                 [](const std::string& text) {
                   const Case input(on_grid(text));
                   input.scope.positive(input["n"]);
                   input.scope.integer(input["n"], 2);
                 });
}

TEST(GridInput, ReadsEachKindOfAxis) {
  const Case input(R"(parameters = { l = "2*pi", power = 2 }
    [grid]
    x = [0, "l"]
    y = { nodes = [0, 1, "power + 1"] }
    z = { range = [1, 17], map = "s^power" }
    cells = [8, 2, 4]
    centering = "Node"
    ranks = [2, 1, 3])");
  EXPECT_EQ(input.grid.points(), (Index3{9, 3, 5}));
  EXPECT_EQ(input.grid.axes[0].max(), 2 * std::numbers::pi);
  EXPECT_EQ(input.grid.axes[1].edge(2), 3);
  for (int i = 0; i <= 4; ++i) EXPECT_EQ(input.grid.axes[2].edge(i), 1 + i * i);
  EXPECT_EQ(read_rank_grid(input["grid"], input.scope, input.grid), (RankGrid{2, 1, 3}));
}

TEST(GridInput, CellsMayBeOneNumberHugeOrImplied) {
  EXPECT_EQ(Case("grid = { x = [0, 1], y = [0, 1], cells = 3e9 }", {{}, {"grid.y"}}).grid.points(),
            (Index3{3'000'000'000, 1, 1}));
  EXPECT_EQ(Case("grid = { x = [0, 1], y = [0, 1], cells = 5 }").grid.points(), (Index3{5, 5, 1}));
  EXPECT_EQ(Case("grid.x.nodes = [0, 1, 3]").grid.points(), (Index3{2, 1, 1}));
}

TEST(GridInput, BadGridsAreRefused) {
  expect_refused(
      {{"x = [0, 1]\ncels = 4", R"(a.toml:3: unknown key "cels" in [grid]; did you mean "cells"?)"},
       {"x = [0, 1]\nY = [0, 1]\ncells = [4, 4]", "did you mean \"y\"?"},
       {"cells = 4", "grid.x is missing"},
       {"y = [0, 1]", "grid.y is given without grid.x"},
       {"x = [1, 1]\ncells = 4", "needs min < max"},
       {"x = [0,5, 1,5]\ncells = 4", "a list of 2 (min and max), not a list of 4"},
       {"x = [0, 1]\ncells = [4, 4]", "a list of 1 (one per axis)"},
       {"x = [0, 1]\ncells = 0", "whole number from 1 up"},
       {"x = [-1e308, 1e308]\ncells = 4", "overflows"},
       {"x = [1e15, 1.000000000000001e15]\ncells = 100", "lost to rounding"},
       {"x = [0, 1]\ny = [0, 1]\ncells = 1e10", "the limit is 1e+15"},
       {"x.nodes = [0, 2, 1]", "must increase, but x = 2 is followed by 1"},
       {"x.nodes = [0]", "2 or more"},
       {"x.nodes = [0, 1]\ncells = 3", "must be 1 to match grid.x.nodes"},
       {"x.node = [0, 1]", "did you mean \"nodes\"?"},
       {"x = { range = [0, 1], map = '2*s' }\ncells = 4", "must be 1 at s = 1, but is 2"},
       {"x = { range = [0, 1], map = 's + sin(2*pi*s)' }\ncells = 8", "must increase"},
       {"x = { range = [0, 1], map = 's' }\ncells = 1e9", "at most 10000000 cells"},
       {"x = [0, 1]\ny = [0, 1]\ncells = 4\nranks = [1e5, 1e5]", "more ranks"}},
      [](const std::string& text) {
        const Case input("[grid]\n" + text);
        read_rank_grid(input["grid"], input.scope, input.grid);
      });
}

TEST(Sides, TheMostSpecificKeyWins) {
  Case input(on_grid(R"([boundary]
    all = "Periodic"
    y = "wall"
    y_max = [{ type = "inflow", where = "x < 0.5" }, 2])"));
  const Sides sides = input.sides();
  EXPECT_TRUE(input.grid.axes[0].is_periodic());
  EXPECT_FALSE(input.grid.axes[1].is_periodic());
  EXPECT_TRUE(sides[0].empty() && sides[1].empty() && sides[4].empty());
  EXPECT_EQ(sides[2].at(0).type().text(), "wall");
  ASSERT_EQ(sides[3].size(), 2);
  EXPECT_TRUE(sides[3][0].where && !sides[3][1].where);
  EXPECT_EQ(sides[3][1].entry.literal(), 2);
}

TEST(Sides, AKeyBeatenByAnOverrideLeavesACaseThatRunsAgain) {
  Case input(on_grid("boundary = { all = { type = 'wall', u = 1 }, x = 1 }"),
             {{"boundary.y=2"}, {}});
  EXPECT_EQ(input.sides()[2].at(0).entry.literal(), 2);
  Case again(input.document.resolved());
  again.sides();
  EXPECT_EQ(again.document.flattened(), input.document.flattened());
}

TEST(Sides, BadBoundariesAreRefused) {
  expect_refused(
      {{"[boundry]\nall = 0", R"(a.toml:1: unknown table [boundry]; did you mean "boundary"?)"},
       {"boundary = { x_mn = 0, x_max = 0, y = 0 }", "did you mean \"x_min\"?"},
       {"boundary = { x_max = 0, y = 0 }", "the side x_min has no condition"},
       {"boundary = { all = 0, x = 0, y = 0 }", "boundary.all has no effect"},
       {"boundary = { all = 0, z_min = 0 }", "has no effect on a grid with no z axis"},
       {"boundary = { all = 0, y_max = 'periodic' }", "y_max is periodic but y_min is not"},
       {"boundary.all = 'perodic'", "did you mean \"periodic\"?"},
       {"boundary.all = []", "a condition or a list of parts"},
       {"boundary.all = [1, 2]", "boundary.all[1] needs \"where\""},
       {"boundary.all = [{ type = 'a', were = 'x' }, 2]", "did you mean \"where\"?"},
       {"boundary.all = { type = 'a', where = 'x' }", "leaves the rest of the side open"},
       {"boundary.all = [{ type = 'a', where = 'x' }, 'periodic']", "cannot be periodic"},
       {"boundary.all = { typ = 'a' }", "did you mean \"type\"?"}},
      [](const std::string& text) { Case(on_grid(text)).sides(); });
}

const std::string disc =
    "grid = { coordinates = 'polar', r = [0, 2], theta = [0, '2*pi'], cells = 4 }\n";

TEST(Coordinates, PolarFormulasHaveXAndY) {
  const Case input(disc + "parameters.s = 'x^2 + y^2'\nf = 's + y'");
  EXPECT_EQ(input.grid.coordinates, Coordinates::polar);
  const Expr f = input.scope.formula(input["f"]).expr;
  EXPECT_NEAR(*f.substitute({{"r", 2}, {"theta", std::numbers::pi / 6}}).constant(), 5, 1e-14);
}

TEST(Coordinates, TheCentreTakesNoCondition) {
  for (const std::string key : {"all", "r", "r_max"}) {
    Case input(fmt::format("{}boundary = {{ theta = 'periodic', {} = 3 }}", disc, key));
    const Sides sides = input.sides();
    EXPECT_TRUE(sides[0].empty());
    EXPECT_EQ(sides[1].at(0).entry.literal(), 3);
  }
}

TEST(Coordinates, BadGridsAndSidesAreRefused) {
  const std::string ball = "grid = { coordinates = 'spherical', cells = 4, ";
  expect_refused(
      {{disc + "boundary = { all = 0, r_min = 0 }", "no effect at r = 0, which needs no condition"},
       {disc + "boundary.all = 'periodic'", "would make the radius periodic"},
       {disc + "boundary = { all = 0, x = 0 }", "has no effect on a grid with no x axis"},
       {disc + "parameters.x = 1", "would shadow the variable"},
       {ball + "r = [1, 2] }\nboundary.r_max = 0", "the side r_min has no condition"},
       {ball + "r = [-1, 2] }", "a radius cannot be negative"},
       {ball + "r = [0, 2], z = [0, 1] }", "grid.z is not an axis"},
       {"grid = { r = [0, 1], cells = 4 }", R"(when grid.coordinates is "cartesian")"},
       {"grid = { coordinates = 'polar', r = [0, 1], theta = [0, 90], cells = 4 }", "radians"}},
      [](const std::string& text) { Case(text).sides(); });
}

TEST(Region, GivesItsConditionToSidesThatHaveNone) {
  const auto conditions = [](const std::string& boundary) {
    Case input(on_grid("boundary = " + boundary) + "region = 'x < y'");
    const Sides sides = input.sides();
    return std::array{sides.region.at(0).entry.literal(), sides[0].at(0).entry.literal(),
                      sides[2].at(0).entry.literal()};
  };
  EXPECT_EQ(conditions("{ region = 1, y = 2 }"), (std::array{1.0, 1.0, 2.0}));
  EXPECT_EQ(conditions("{ region = 1, all = 3 }"), (std::array{1.0, 3.0, 3.0}));
  EXPECT_EQ(conditions("{ all = 3, x = 4, y = 5 }"), (std::array{3.0, 4.0, 5.0}));
}

TEST(Region, BadOnesAreRefused) {
  const std::string region = "region = 'x < y'";
  expect_refused(
      {{on_grid("boundary = { x = 0, y = 0 }") + region,
        "the edge of grid.region has no condition"},
       {on_grid("boundary.all = 'periodic'") + region, "grid.region cannot be periodic"},
       {on_grid("boundary = { all = 0, region = 0 }"), "has no effect without grid.region"},
       {on_grid("boundary.all = 0") + "region = 'x < t'", "may not depend on t"},
       {on_grid("boundary.all = 0") + "region = 1", "must be a condition"}},
      [](const std::string& text) { Case(text).sides(); });
}

TEST(Sampler, EvaluatesRowsThatReachIntoTheGhosts) {
  const Case input(on_grid("f = 'x + 10*y + 100*t + rho*c'"));
  const Block block(input.grid, {1, 1, 1}, Communicator(MPI_COMM_SELF));
  Sampler sampler({input.scope.formula(input["f"], {"rho", "c"})},
                  Lattice(block, {{-1, -1, 0}, {3, 2, 1}}), {{"rho", true}, {"c"}});
  const std::array<double, line_doubles> rho{1, 2, 3, 4};
  sampler.set_time(2);
  sampler.set_row(0, rho.data());
  sampler.set(1, 1000);
  for (int j = -1; j < 2; ++j) {
    sampler.evaluate(j, 0);
    for (int n = 0; n < 4; ++n) {
      EXPECT_EQ(sampler.values(0)[n], 0.25 * (n - 0.5) + 10 * (j + 0.5) + 200 + 1000 * rho[n]);
    }
  }
}

TEST(Sampler, NoiseFollowsThePointNotTheBox) {
  const Case input(on_grid("f = 'noise(1)'"));
  const Block block(input.grid, {1, 1, 1}, Communicator(MPI_COMM_SELF));
  Sampler whole({input.scope.formula(input["f"])}, Lattice(block, block.box()));
  Sampler part({input.scope.formula(input["f"])}, Lattice(block, {{2, 1, 0}, {4, 2, 1}}));
  whole.evaluate(1, 0);
  part.evaluate(1, 0);
  EXPECT_EQ(part.values(0)[1], whole.values(0)[3]);
  EXPECT_NE(part.values(0)[1], part.values(0)[0]);
}

TEST(Sampler, NamesTheFormulaAndThePointOfANaN) {
  const Case input(on_grid("f = 'sqrt(0.5 - x + t)'"));
  const Block block(input.grid, {1, 1, 1}, Communicator(MPI_COMM_SELF));
  Sampler sampler({input.scope.formula(input["f"])}, Lattice(block, block.box()));
  sampler.evaluate(1, 0);
  EXPECT_EQ(refusal([&] { sampler.require_finite(); }),
            "a.toml:1: f = \"sqrt(0.5 - x + t)\" is NaN at x = 0.625, y = 1.5, t = 0");
}

}  // namespace
}  // namespace courant
