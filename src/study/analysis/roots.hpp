// The eigenvalues of small complex matrices, which are square and stored row after row.
#pragma once

#include <complex>
#include <vector>

namespace courant {

using Complex = std::complex<double>;
using ComplexValues = std::vector<Complex>;

ComplexValues roots_of(ComplexValues matrix);

/// The largest modulus of any.
double spectral_radius(const ComplexValues& matrix);

/// How many independent eigenvectors `root` has, if entries below `negligible` count as zero.
std::size_t count_eigenvectors(ComplexValues matrix, Complex root, double negligible);

}  // namespace courant
