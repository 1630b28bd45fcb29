#include "run/change_meter.hpp"

#include <algorithm>
#include <cmath>

#include "run/field_rows.hpp"

namespace courant {

ChangeMeter::ChangeMeter(const Box& box, std::size_t fields) : box_(box) {
  for (std::size_t field = 0; field < fields; ++field) previous_.emplace_back(box.size());
}

double ChangeMeter::measure(const Model& model) {
  double largest = 0;
  for (std::size_t field = 0; field < previous_.size(); ++field) {
    double* previous = previous_[field].data();
    for_each_field_row(model, field, box_, [&](Index /*j*/, Index /*k*/, const double* row) {
      for (Index i = 0; i < box_.count(0); ++i) {
        largest = std::max(largest, std::abs(row[i] - previous[i]));
      }
      previous = std::copy_n(row, box_.count(0), previous);
    });
  }
  return largest;
}

}  // namespace courant
