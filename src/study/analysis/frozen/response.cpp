#include "study/analysis/frozen/response.hpp"

#include <algorithm>
#include <cstdlib>

namespace courant {

std::vector<std::complex<double>> StepResponse::amplification(const Position& angles) const {
  Index3 reach{};
  for (const Weight& weight : weights) {
    for (int d = 0; d < 3; ++d) reach[d] = std::max(reach[d], std::abs(weight.offset[d]));
  }
  std::array<std::vector<std::complex<double>>, 3> phases;
  for (int d = 0; d < 3; ++d) {
    for (Index offset = -reach[d]; offset <= reach[d]; ++offset) {
      phases[d].push_back(std::polar(1.0, -angles[d] * static_cast<double>(offset)));
    }
  }
  std::vector<std::complex<double>> matrix(components.size() * components.size());
  for (const Weight& weight : weights) {
    std::complex<double> term = weight.value;
    for (int d = 0; d < dimensions; ++d) term *= phases[d][weight.offset[d] + reach[d]];
    matrix[weight.to * components.size() + weight.from] += term;
  }
  return matrix;
}

}  // namespace courant
