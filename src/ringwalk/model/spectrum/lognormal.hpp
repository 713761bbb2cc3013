// The Gaussian spectra that give lognormal fields the spectra that are wanted of them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "ringwalk/model/spectrum/legendre_transform.hpp"

namespace ringwalk {

/// Two fields μ_i exp(T_i − σ_i²/2) have the covariance ξ = μ_i μ_j (exp ξ^G − 1), where ξ^G is
/// that of T_i and T_j. Threads may share a solver.
class LognormalSolver {
 public:
  explicit LognormalSolver(std::int64_t lmax);

  /// The spectrum of ξ^G, up to lmax, for which that of ξ is `cl` up to lmax. `cl` is listed from
  /// l = 0, and is zero beyond its end. Zeros at its start cannot be met: there ξ^G gets no power.
  /// Throws InputError if there is no solution; `whose` is "the field" or "layers 2 and 3", say.
  [[nodiscard]] std::vector<double> gaussian_spectrum(std::span<const double> cl,
                                                      double product_of_means,
                                                      const std::string& whose) const;

 private:
  LegendreTransform transform_;
};

/// For the solution of a field with itself, which must be a power: throws InputError if it is
/// negative beyond the solver's accuracy, and clears what is negative within it.
void check_gaussian_power(std::span<double> gaussian, const std::string& whose);

}  // namespace ringwalk
