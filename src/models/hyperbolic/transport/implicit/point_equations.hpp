#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "grid/grid.hpp"

namespace courant {

/// A square matrix, row by row.
using SmallMatrix = std::vector<double>;
using MatrixView = std::span<const double>;

/// A point's own place among those that its equations involve, and its neighbour's towards `side`.
constexpr int own_slot = 0;
inline int slot_towards(Side side) { return 1 + side.number(); }

/// Σ weights(slot)·δ(slot) = right: the equations of one point for the changes δ of a step.
class PointEquations {
 public:
  PointEquations(int components, int dimensions)
      : size_(components), weights_((1 + 2 * dimensions) * size_ * size_), right_(size_) {}

  MatrixView weights(int slot) const { return {&weights_[slot * size_ * size_], size_ * size_}; }
  const std::vector<double>& right() const { return right_; }

  void clear() {
    std::ranges::fill(weights_, 0.0);
    std::ranges::fill(right_, 0.0);
  }

  void add_weights(int slot, double factor, MatrixView matrix) {
    double* weights = &weights_[slot * matrix.size()];
    for (const double entry : matrix) *weights++ += factor * entry;
  }

  /// Adds factor·matrix·vector to the right side.
  void add_right(double factor, MatrixView matrix, std::span<const double> vector) {
    add_product(factor, matrix, vector.data(), 1, right_.data());
  }

  /// Adds factor·matrix·other, left side and right.
  void add(double factor, MatrixView matrix, const PointEquations& other) {
    for (std::size_t first = 0; first < weights_.size(); first += matrix.size()) {
      add_product(factor, matrix, &other.weights_[first], size_, &weights_[first]);
    }
    add_right(factor, matrix, other.right_);
  }

  /// Replaces one equation by δ = `change` for that component of the point itself.
  void hold(std::size_t component, double change) {
    for (std::size_t first = 0; first < weights_.size(); first += size_ * size_) {
      std::fill_n(&weights_[first + component * size_], size_, 0.0);
    }
    weights_[component * (size_ + 1)] = 1;
    right_[component] = change;
  }

 private:
  void add_product(double factor, MatrixView matrix, const double* in, std::size_t columns,
                   double* out) const {
    for (std::size_t row = 0; row < size_; ++row) {
      for (std::size_t k = 0; k < size_; ++k) {
        const double weight = factor * matrix[row * size_ + k];
        for (std::size_t column = 0; column < columns; ++column) {
          out[row * columns + column] += weight * in[k * columns + column];
        }
      }
    }
  }

  std::size_t size_;
  std::vector<double> weights_;
  std::vector<double> right_;
};

}  // namespace courant
