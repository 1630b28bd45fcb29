#include "run/change_meter.hpp"

#include <algorithm>
#include <cmath>

namespace courant {

ChangeMeter::ChangeMeter(const Box& box, std::size_t fields) : box_(box), row_(box.count(0)) {
  for (std::size_t field = 0; field < fields; ++field) previous_.emplace_back(box.size());
}

double ChangeMeter::measure(const Model& model) {
  double largest = 0;
  for (std::size_t field = 0; field < previous_.size(); ++field) {
    double* previous = previous_[field].data();
    for_each_row(box_, [&](Index j, Index k) {
      model.read(field, box_.with(1, j, j + 1).with(2, k, k + 1), row_.data());
      for (Index i = 0; i < row_.size(); ++i) {
        largest = std::max(largest, std::abs(row_[i] - previous[i]));
      }
      previous = std::copy_n(row_.data(), row_.size(), previous);
    });
  }
  return largest;
}

}  // namespace courant
