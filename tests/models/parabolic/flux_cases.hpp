// Li and Sun's steady problems of Burgers' equation, and the schemes that they compare.
#pragma once

#include "support/solve.hpp"

namespace courant::test::flux_cases {

inline const std::string shock = R"toml(
parameters.eps = 0.01
grid = { x = [-0.1, 0.1], cells = 10 }
equation = { type = "convection-diffusion", flux = ["u^2/2"], diffusivity = "eps" }
exact.u = "-tanh(x/(2*eps))"
initial.u = "-tanh(5)*10*x"
boundary.all = "exact"
scheme.name = "explicit"
time = { dt = "dx/2", steady = 0.01, steps = 100000, allow_unstable = true }
)toml";
inline const Settings layer{"grid.x=[0.8, 1]", "exact.u=1/(1 + (1 - x)/(2*eps))",
                            "initial.u=1 - (1 - x)*50/11", "time.steady=0.001"};

inline Settings by(const std::string& convection) { return {"scheme.convection=" + convection}; }
inline Settings turning(const std::string& rule) { return {"scheme.turning_point=" + rule}; }
inline const Settings southwell = by("allen-southwell");
inline const Settings gms1 = by("gms1") + Settings{"scheme.shift=0.5"};
inline const Settings gms2 = by("gms2") + Settings{"scheme.shift=10"};

}  // namespace courant::test::flux_cases
