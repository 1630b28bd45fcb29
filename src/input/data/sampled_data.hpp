#pragma once

#include <functional>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "formula/interpolant.hpp"
#include "grid/box.hpp"
#include "input/data/data_axis.hpp"

namespace courant {

/// What a file tells beside its samples; see `StoredField`.
struct DataRemarks {
  Names doubts{};
  Names flat_variables{};
  std::function<std::string(const Index3& sample)> why_missing{};
};

/// Samples on a product of axes, joined linearly along each.
class SampledData : public DataFunction {
 public:
  using Reader = std::function<double(const Index3& sample)>;

  /// `source` names the file in messages.
  SampledData(std::string source, std::vector<DataAxis> axes, Reader read,
              DataRemarks remarks = {});

  std::vector<DataAxis>& axes() { return axes_; }
  /// Past their ends positive data stay positive, as a density must, unless this is called.
  void allow_change_of_sign() { stays_positive_ = false; }
  const std::string& source() const { return source_; }
  const DataRemarks& remarks() const { return remarks_; }
  double value(const Index3& sample) const { return read_(sample); }
  /// The last point in range at which `at` has given NaN on this rank.
  const std::optional<Point>& latest_gap() const { return latest_gap_; }
  /// "gauge.csv covers t from 0 (line 2) to 10 (line 52)"
  std::string describe(const DataAxis& axis) const;

  double at(const Point& point, const Orders& orders) const override;
  Interval bounds(const std::array<Interval, 3>& box, const Orders& orders) const override;
  bool is_huge() const override;
  std::span<const double> knots(std::size_t variable) const override {
    return axes_[variable].knots();
  }
  std::string explain_gap(const Point& point) const override;

 private:
  using Spots = std::array<DataAxis::Spot, 3>;

  /// Interpolates along the first `Axes` axes, at the indices that `sample` holds for the others.
  template <int Axes>
  double blend(const Spots& spots, const Orders& orders, Index3 sample) const;

  /// Of the samples at a box of knots.
  Interval range_of(const Box& knots) const;

  std::string source_;
  std::vector<DataAxis> axes_;
  Reader read_;
  DataRemarks remarks_;
  bool stays_positive_ = true;
  mutable std::optional<Point> latest_gap_;
  /// Of the large boxes that have been asked for, by their ends.
  mutable std::map<std::pair<Index3, Index3>, Interval> ranges_;
};

}  // namespace courant
