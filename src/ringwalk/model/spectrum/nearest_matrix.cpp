// The nearest correlation matrix to R is the positive part of R + diag(y), for the y that gives it
// a diagonal of ones (Higham 2002). His alternating projections take the diagonal's excess off y
// again and again. That is a gradient descent, and Barzilai and Borwein's lengths shorten it.
#include "ringwalk/model/spectrum/nearest_matrix.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "ringwalk/error.hpp"
#include "ringwalk/model/spectrum/lapack.hpp"

namespace ringwalk {
namespace {

// The matrix with its negative eigenvalues set to 0.
std::vector<double> positive_part(std::vector<double> matrix, int size) {
  std::vector<double> eigenvalues(size);
  if (LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'L', size, matrix.data(), size, eigenvalues.data()) != 0)
    throw RunError("LAPACK found no eigenvalues of a covariance matrix");
  std::vector<double> part(matrix.size());
  for (int k = 0; k < size; ++k) {
    const double* vector = &matrix[k * size];
    for (int i = 0; i < size && eigenvalues[k] > 0; ++i) {
      for (int j = 0; j < size; ++j) part[i * size + j] += eigenvalues[k] * (vector[i] * vector[j]);
    }
  }
  return part;
}

// Its diagonal is 1 only to the descent's accuracy.
std::vector<double> nearest_correlations(std::vector<double> shifted, int size) {
  constexpr int bold_iterations =
      500;  // after these, only Higham's own length, which always converges
  std::vector<double> last_excess(size);
  double length = 1;
  for (int iteration = 0;; ++iteration) {
    std::vector<double> part = positive_part(shifted, size);
    double squares = 0;
    double last_squares = 0;
    double overlap = 0;
    for (int i = 0; i < size; ++i) {
      const double excess = part[i * (size + 1)] - 1;
      squares += excess * excess;
      last_squares += last_excess[i] * last_excess[i];
      overlap += excess * last_excess[i];
      last_excess[i] = excess;
    }
    if (std::sqrt(squares) < 1e-13 * size || iteration == 2 * bold_iterations) return part;
    const bool bold = iteration > 0 && iteration < bold_iterations && overlap < last_squares;
    length = bold ? std::clamp(length * last_squares / (last_squares - overlap), 1.0, 1e3) : 1;
    for (int i = 0; i < size; ++i) shifted[i * (size + 1)] -= length * last_excess[i];
  }
}

std::vector<double> diagonal_roots(std::span<const double> matrix, int size) {
  std::vector<double> roots(size);
  for (int i = 0; i < size; ++i) roots[i] = std::sqrt(matrix[i * (size + 1)]);
  return roots;
}

// A field without variance is correlated with no other.
std::vector<double> correlations_in(std::span<const double> matrix, int size) {
  const std::vector<double> deviations = diagonal_roots(matrix, size);
  std::vector<double> correlations(matrix.size());
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      const double product = deviations[i] * deviations[j];
      if (product > 0) correlations[i * size + j] = matrix[i * size + j] / product;
    }
    correlations[i * (size + 1)] = 1;
  }
  return correlations;
}

}  // namespace

double make_semidefinite(std::span<double> matrix, int size) {
  const std::vector<double> deviations = diagonal_roots(matrix, size);
  const std::vector<double> given = correlations_in(matrix, size);
  const std::vector<double> nearest = correlations_in(nearest_correlations(given, size), size);
  double largest_change = 0;
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      const int at = i * size + j;
      if (i != j) matrix[at] = nearest[at] * (deviations[i] * deviations[j]);
      largest_change = std::max(largest_change, std::abs(nearest[at] - given[at]));
    }
  }
  return largest_change;
}

}  // namespace ringwalk
