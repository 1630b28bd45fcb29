#include "models/hyperbolic/formula/system_formulas.hpp"

#include <cmath>

#include "formula/extremes.hpp"
#include "models/hyperbolic/formula/eigensystem.hpp"

namespace courant {
namespace {

using ExprMatrix = std::vector<std::vector<Expr>>;

ExprMatrix matrix_product(const ExprMatrix& a, const ExprMatrix& b) {
  ExprMatrix product(a.size(), std::vector<Expr>(a.size()));
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < a.size(); ++j) {
      for (std::size_t n = 0; n < a.size(); ++n) product[i][j] = product[i][j] + a[i][n] * b[n][j];
    }
  }
  return product;
}

/// tr(Aᵏ) for k up to the size of A: the sums of the powers of its eigenvalues.
std::vector<Expr> power_sums(const ExprMatrix& a) {
  const std::size_t size = a.size();
  std::vector<ExprMatrix> powers{a};
  while (2 * powers.size() < size) powers.push_back(matrix_product(powers.back(), a));
  std::vector<Expr> sums(size + 1);
  for (std::size_t i = 0; i < size; ++i) {
    sums[1] = sums[1] + a[i][i];
    for (std::size_t k = 2; k <= size; ++k) {
      for (std::size_t j = 0; j < size; ++j) {
        sums[k] = sums[k] + powers[k / 2 - 1][i][j] * powers[(k - 1) / 2][j][i];
      }
    }
  }
  return sums;
}

/// The greatest root of a polynomial whose roots are real and at most 1; its `coefficients` start
/// with the highest power's. Laguerre's method comes down on it cubically, and never passes it.
Expr greatest_root(const std::vector<Expr>& coefficients) {
  const auto degree = static_cast<double>(coefficients.size() - 1);
  Expr x = 1;
  for (int step = 0; step < 3; ++step) {
    Expr value;
    Expr slope;
    Expr half_curvature;
    for (const Expr& coefficient : coefficients) {
      half_curvature = half_curvature * x + slope;
      slope = slope * x + value;
      value = value * x + coefficient;
    }
    const Expr square = (degree - 1) * slope * slope - 2 * degree * value * half_curvature;
    const Expr spread = pow((degree - 1) * larger(square, 0), 0.5);
    x = choose(less(1e-10, value) * less(0, slope), x - degree * value / (slope + spread), x);
  }
  return x;
}

/// For a matrix that does not split into blocks. It is NaN if tr((A − mean)²) is negative.
Expr block_radius(ExprMatrix a) {
  const std::size_t size = a.size();
  const auto count = static_cast<double>(size);
  Expr mean;
  for (std::size_t i = 0; i < size; ++i) mean = mean + a[i][i];
  mean = mean * (1 / count);
  if (size == 1) return absolute(mean);
  const Expr rounding = 1e-13 * mean * mean;
  if (size == 2) {
    const Expr half = a[0][0] - mean;
    return absolute(mean) + pow(half * half + a[0][1] * a[1][0] + rounding, 0.5);
  }

  for (std::size_t i = 0; i < size; ++i) a[i][i] = a[i][i] - mean;
  std::vector<Expr> sums = power_sums(a);
  // No eigenvalue is further than this from the mean (Laguerre 1880), so it serves as the unit.
  const Expr reach = pow((count - 1) / count * sums[2] + rounding, 0.5);
  const Expr inverse = choose(less(0, reach), 1 / reach, 0);
  std::vector<Expr> coefficients{1, 0};
  std::vector<Expr> mirrored = coefficients;
  for (std::size_t k = 2; k <= size; ++k) {  // by Newton's identities
    sums[k] = sums[k] * pow(inverse, static_cast<double>(k));
    Expr sum;
    for (std::size_t n = 2; n <= k; ++n) sum = sum + sums[n] * coefficients[k - n];
    coefficients.push_back(sum * (-1 / static_cast<double>(k)));
    mirrored.push_back(k % 2 == 0 ? coefficients.back() : -coefficients.back());
  }
  return larger(reach * greatest_root(coefficients) + mean, reach * greatest_root(mirrored) - mean);
}

/// The state `offset` jumps away from the middle of the jump.
std::map<std::string, Expr> along_jump(const Names& fields, double offset) {
  const Names beyond = second_names(fields);
  std::map<std::string, Expr> state;
  for (std::size_t c = 0; c < fields.size(); ++c) {
    state[fields[c]] =
        (0.5 - offset) * Expr::variable(fields[c]) + (0.5 + offset) * Expr::variable(beyond[c]);
  }
  return state;
}

/// The mean of the Jacobian over the straight path between the states, by Gauss's three points.
std::vector<Expr> path_jacobian(const WrittenLaw& law, int axis) {
  const auto before = along_jump(law.fields, -std::sqrt(0.15));
  const auto middle = along_jump(law.fields, 0);
  const auto after = along_jump(law.fields, std::sqrt(0.15));
  std::vector<Expr> matrix = law.jacobian(axis);
  for (Expr& entry : matrix) {
    if (entry.constant()) continue;
    entry = 5. / 18 * (entry.substitute(before) + entry.substitute(after)) +
            4. / 9 * entry.substitute(middle);
  }
  return matrix;
}

}  // namespace

Expr spectral_radius(const std::vector<Expr>& matrix, int size) {
  const Eigensolver solver(matrix);
  Expr radius;
  for (const std::vector<int>& indices : solver.blocks()) {
    ExprMatrix block;
    for (const int i : indices) {
      block.emplace_back();
      for (const int j : indices) block.back().push_back(matrix[i * size + j]);
    }
    radius = radius.is_zero() ? block_radius(block) : larger(radius, block_radius(block));
  }
  return radius;
}

std::vector<int> divisor_fields(const WrittenLaw& law) {
  const auto is_finite_at = [&](const std::string& zero_field) {
    for (int axis = 0; axis < 3; ++axis) {
      for (const Expr& entry : law.jacobian(axis)) {
        std::map<std::string, Expr> point;  // otherwise arbitrary
        for (const std::string& name : entry.variables()) {
          point[name] = name == zero_field ? 0 : 0.7;
        }
        if (!std::isfinite(entry.substitute(point).constant().value_or(0))) return false;
      }
    }
    return true;
  };
  std::vector<int> divisors;
  if (!is_finite_at("")) return divisors;  // the point tells nothing
  for (int c = 0; c < std::ssize(law.fields); ++c) {
    if (!is_finite_at(law.fields[c])) divisors.push_back(c);
  }
  return divisors;
}

std::vector<Expr> mean_jacobian(const WrittenLaw& law, int axis) {
  const auto middle = along_jump(law.fields, 0);
  std::vector<Expr> matrix = law.jacobian(axis);
  for (Expr& entry : matrix) entry = entry.substitute(middle);
  return matrix;
}

/// What the quadrature misses of Δf_i is shared among the terms A_ij Δq_j by their squares, which
/// is the least relative change of A. It fades out for jumps so small that it is mere rounding.
std::vector<Expr> roe_matrix(const WrittenLaw& law, int axis) {
  const std::size_t size = law.fields.size();
  const auto left = along_jump(law.fields, -0.5);
  const auto right = along_jump(law.fields, 0.5);
  std::vector<Expr> matrix = path_jacobian(law, axis);
  for (std::size_t i = 0; i < size; ++i) {
    const Expr& flux = law.flux[axis][i].expr;
    Expr missing = flux.substitute(right) - flux;
    Expr magnitude = absolute(flux.substitute(right)) + absolute(flux);
    Expr squares;
    std::vector<Expr> terms;
    for (const std::string& field : law.fields) {
      const Expr& entry = matrix[i * size + terms.size()];
      terms.push_back(entry * (right.at(field) - left.at(field)));
      missing = missing - terms.back();
      magnitude = magnitude + absolute(entry * (right.at(field) + left.at(field)));
      squares = squares + terms.back() * terms.back();
    }
    squares = squares + 1e-20 * magnitude * magnitude;
    const Expr share = choose(less(0, squares), missing / squares, 0);
    for (std::size_t j = 0; j < size; ++j) {
      matrix[i * size + j] = matrix[i * size + j] * (1 + share * terms[j]);
    }
  }
  return matrix;
}

}  // namespace courant
