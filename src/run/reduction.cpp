#include "run/reduction.hpp"

namespace courant {

void Reduction::run(const Communicator& communicator) const {
  std::vector<double> sums;
  std::vector<double> maxima;
  sums.reserve(sums_.size());
  maxima.reserve(extremes_.size() + flags_.size());
  for (const double* value : sums_) sums.push_back(*value);
  for (const auto& [value, sign] : extremes_) maxima.push_back(sign * *value);
  for (const bool* flag : flags_) maxima.push_back(*flag ? 1 : 0);

  communicator.reduce(sums, maxima);

  auto sum = sums.begin();
  auto maximum = maxima.begin();
  for (double* value : sums_) *value = *sum++;
  for (const auto& [value, sign] : extremes_) *value = sign * *maximum++;
  for (bool* flag : flags_) *flag = *maximum++ > 0;
}

}  // namespace courant
