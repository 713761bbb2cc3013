#include "ringwalk/model/spectrum/factor.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ringwalk {
namespace {

// None of these is round, so that no ordinary matrix lies on one to within its rounding.
constexpr double negligible_pivot = 0x1p-33;
constexpr double worst_condition = 0x1p17;
constexpr double good_pivot = 0.37;  // as a share of the largest

// Takes a column off `rest`, the covariance that the columns so far leave unexplained.
void eliminate(std::vector<double>& rest, std::int64_t pivot, CorrelationFactor& factor) {
  const std::int64_t n = factor.size;
  const double deviation = std::sqrt(rest[pivot * n + pivot]);
  factor.pivots.push_back(pivot);
  for (std::int64_t i = 0; i < n; ++i) factor.columns.push_back(rest[pivot * n + i] / deviation);
  const double* column = &factor.columns[factor.columns.size() - n];
  for (std::int64_t i = 0; i < n; ++i) {
    const double weight = column[i];
    if (weight == 0) continue;
    for (std::int64_t j = 0; j < n; ++j) rest[i * n + j] -= weight * column[j];
  }
  for (std::int64_t i = 0; i < n; ++i) rest[pivot * n + i] = rest[i * n + pivot] = 0;
}

// Gives up at the first row of L⁻¹ that is long enough to amplify rounding.
bool factor_in_order(std::vector<double> rest, CorrelationFactor& factor) {
  const std::int64_t n = factor.size;
  std::vector<double> inverse(n * n);
  for (std::int64_t i = 0; i < n; ++i) {
    double* row = &inverse[i * n];
    row[i] = 1;
    for (std::int64_t k = 0; k < i; ++k) {
      const double weight = factor.columns[k * n + i];
      if (weight == 0) continue;
      for (std::int64_t j = 0; j <= k; ++j) row[j] -= weight * inverse[k * n + j];
    }
    double length = 0;
    for (std::int64_t j = 0; j <= i; ++j) length += row[j] * row[j];
    if (!(length <= worst_condition * rest[i * n + i])) return false;
    eliminate(rest, i, factor);
    for (std::int64_t j = 0; j <= i; ++j) row[j] /= factor.columns[i * n + i];
  }
  return true;
}

// Evenly spaced layers tie for the largest pivot, so it takes the first that is good enough.
void factor_by_pivots(std::vector<double> rest, CorrelationFactor& factor) {
  const std::int64_t n = factor.size;
  while (true) {
    double largest = 0;
    for (std::int64_t i = 0; i < n; ++i) largest = std::max(largest, rest[i * n + i]);
    if (largest <= negligible_pivot) break;
    std::int64_t pivot = 0;
    while (!(rest[pivot * n + pivot] >= good_pivot * largest)) ++pivot;
    eliminate(rest, pivot, factor);
  }
  for (const double left : rest) {
    factor.error = std::isnan(left) ? std::numeric_limits<double>::infinity()
                                    : std::max(factor.error, std::abs(left));
  }
}

}  // namespace

CorrelationFactor::CorrelationFactor(const std::vector<double>& matrix, std::int64_t rows)
    : size(rows) {
  if (factor_in_order(matrix, *this)) return;
  pivots.clear();
  columns.clear();
  factor_by_pivots(matrix, *this);
}

// The roundings of the entries add up to about √n times their size in an eigenvalue.
std::optional<double> validating_scale(std::vector<double> matrix, std::int64_t rows) {
  if (CorrelationFactor(matrix, rows).valid()) return 1;
  const double scale = 1 - 3e-7 * std::sqrt(static_cast<double>(rows));
  for (std::int64_t i = 0; i < rows * rows; ++i) matrix[i] *= i % (rows + 1) == 0 ? 1 : scale;
  return CorrelationFactor(matrix, rows).valid() ? std::optional(scale) : std::nullopt;
}

}  // namespace ringwalk
