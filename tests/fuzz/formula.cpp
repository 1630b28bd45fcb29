// Any text is either refused as bad input, or can be differentiated, compiled and evaluated.

#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "base/error.hpp"
#include "formula/parse.hpp"
#include "formula/program.hpp"

namespace courant::test::formula_fuzz {
namespace {

/// The row's two halves are alike, and so must be those of every result.
constexpr std::array<double, 16> row{0, 1, -1, 0.5, -2.5, 1e-310, 1e300, 7,
                                     0, 1, -1, 0.5, -2.5, 1e-310, 1e300, 7};

bool halves_agree(const double* values) {
  constexpr std::size_t half = row.size() / 2;
  for (std::size_t n = 0; n < half; ++n) {
    const double a = values[n], b = values[n + half];
    if (a != b && !(std::isnan(a) && std::isnan(b))) return false;
  }
  return true;
}

/// Every other variable varies along the row.
void evaluate(const Expr& formula) {
  std::vector<Program::Input> inputs;
  for (const std::string& name : formula.variables()) {
    inputs.push_back({name, inputs.size() % 2 == 0});
  }
  const Expr slope = formula.derivative(inputs.empty() ? "x" : inputs.front().name);
  const std::vector outputs{formula, slope, slope.derivative("t")};
  Program program(outputs, inputs, row.size());
  for (std::size_t n = 0; n < inputs.size(); ++n) {
    if (inputs[n].is_row) {
      program.set_row(n, row.data());
    } else {
      program.set(n, row[n / 2 % row.size()]);
    }
  }
  program.run(row.size());
  for (std::size_t n = 0; n < outputs.size(); ++n) {
    if (!halves_agree(program.output(n))) std::abort();
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    evaluate(parse_formula({reinterpret_cast<const char*>(data), size}));
  } catch (const Error& error) {
    if (error.status() != ExitStatus::bad_input) throw;
  }
  return 0;
}

}  // namespace courant::test::formula_fuzz
