#include "study/analysis/frozen/response.hpp"

#include <algorithm>
#include <cstdlib>

namespace courant {

std::vector<std::complex<double>> StepResponse::amplification(const Position& angles) const {
  const Index3 extent = reach();
  std::array<std::vector<std::complex<double>>, 3> phases;
  for (int d = 0; d < 3; ++d) {
    for (Index offset = -extent[d]; offset <= extent[d]; ++offset) {
      phases[d].push_back(std::polar(1.0, -angles[d] * static_cast<double>(offset)));
    }
  }
  std::vector<std::complex<double>> matrix(components.size() * components.size());
  for (const Weight& weight : weights) {
    std::complex<double> term = weight.value;
    for (int d = 0; d < dimensions; ++d) term *= phases[d][weight.offset[d] + extent[d]];
    matrix[weight.to * components.size() + weight.from] += term;
  }
  return matrix;
}

Index3 StepResponse::reach() const {
  Index3 largest{};
  for (const Weight& weight : weights) {
    for (int d = 0; d < 3; ++d) largest[d] = std::max(largest[d], std::abs(weight.offset[d]));
  }
  return largest;
}

}  // namespace courant
