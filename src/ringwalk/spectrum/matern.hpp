// The Matérn spectrum of any smoothness, and its covariance.
#pragma once

namespace ringwalk {

/// C_l = (shift + k)^-alpha, with shift = κ² and alpha = ν + 1 > 1.
struct Matern {
  double shift;
  double alpha;

  [[nodiscard]] double power(double l) const;
  [[nodiscard]] double variance() const;
  [[nodiscard]] double covariance(double angle) const;
  /// As Polynomial::line_variance.
  [[nodiscard]] double line_variance(double mu) const;
};

}  // namespace ringwalk
