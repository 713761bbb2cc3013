// Sums of a spectrum over its degrees.
#pragma once

#include <cstdint>
#include <numbers>
#include <span>

namespace ringwalk {

/// Σ (2l+1)/4π C_l P_l(cos γ), for C_l listed from l = 0: the covariance at the angle γ.
double legendre_series(std::span<const double> cl, double angle);

/// Σ C_l λ_lm(θ)², where λ_lm(θ) e^{imφ} = Y_lm: the variance of the mode g_m, for 0 < θ < π.
double mode_series(std::span<const double> cl, int m, double theta);

/// Σ (2l+1)/4π C_l from `first` up. Degrees from `edge` up are summed by the midpoint form of
/// Euler–Maclaurin, for which `integral` is ∫ C dk from k = edge² − ¼.
double variance_series(auto&& power, std::int64_t first, std::int64_t edge, double integral) {
  const auto term = [&](std::int64_t l) {
    return static_cast<double>(2 * l + 1) * power(static_cast<double>(l));
  };
  const double slope = term(edge) - term(edge - 1);
  const double third = term(edge + 1) - term(edge - 2) - 3 * slope;
  double sum = integral + slope / 24 - 17 * third / 5760;
  for (std::int64_t l = edge - 1; l >= first; --l) sum += term(l);
  return sum / (4 * std::numbers::pi);
}

}  // namespace ringwalk
