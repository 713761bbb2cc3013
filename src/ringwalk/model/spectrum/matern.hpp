// The Matérn spectrum of any smoothness, and its covariance.
#pragma once

#include <cstdint>

namespace ringwalk {

/// C_l = (shift + k)^-alpha, with shift = κ² and alpha = ν + 1 > 1.
struct Matern {
  double shift;
  double alpha;

  [[nodiscard]] double power(double l) const;
  /// The variance and the covariance of the degrees from lmin up.
  [[nodiscard]] double variance(std::int64_t lmin = 0) const;
  [[nodiscard]] double covariance(double angle, std::int64_t lmin = 0) const;
  /// As Polynomial::line_variance.
  [[nodiscard]] double line_variance(double mu) const;
};

}  // namespace ringwalk
