// A square root of a correlation matrix, which may be singular (docs/method.md, "Layers").
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace ringwalk {

/// L with L Lᵀ the matrix, and with 1 as its first entry. It is Cholesky's lower triangle where
/// that is well conditioned. Otherwise it is pivoted, and ends where the rest is below 1.2e-10.
/// Either way, a change in the matrix's last bits moves it by no more than about 1e-10.
struct CorrelationFactor {
  /// The matrix is symmetric, with 1 on its diagonal.
  CorrelationFactor(const std::vector<double>& matrix, std::int64_t rows);

  /// Whether L Lᵀ is the matrix, as it is unless that has a negative eigenvalue.
  [[nodiscard]] bool valid() const { return error <= 5e-10; }

  std::int64_t size;
  std::vector<std::int64_t> pivots;  ///< for each column, the row whose own normal it takes
  std::vector<double> columns;       ///< (column, row)
  double error = 0;                  ///< the largest in L Lᵀ
};

/// What the correlations of such a matrix must be multiplied by to be valid: 1, or a hair less for
/// a singular matrix that was rounded to single precision. None if it is further off.
std::optional<double> validating_scale(std::vector<double> matrix, std::int64_t rows);

}  // namespace ringwalk
