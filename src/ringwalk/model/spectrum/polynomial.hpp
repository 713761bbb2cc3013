// The polynomial p(k) = 1/C_l of a Markov field, with k = l(l+1).
#pragma once

#include <complex>
#include <cstdint>
#include <optional>
#include <vector>

namespace ringwalk {

/// A real polynomial with leading coefficient 1, and its roots.
class Polynomial {
 public:
  /// From c_0 ... c_M, which are divided by c_M.
  explicit Polynomial(std::vector<double> coefficients);
  /// (shift + k)^order
  static Polynomial power(double shift, int order);

  [[nodiscard]] int order() const { return static_cast<int>(roots_.size()); }
  [[nodiscard]] const std::vector<double>& coefficients() const { return coefficients_; }
  /// Repeated roots come out split, so use these only in bounds and in symmetric functions.
  [[nodiscard]] const std::vector<std::complex<double>>& roots() const { return roots_; }
  [[nodiscard]] double largest_root() const;

  [[nodiscard]] double operator()(double k) const;

  /// The variance that C_l = 1/p(k) has in the degrees from lmin up: infinite for order 1.
  [[nodiscard]] double variance(std::int64_t lmin) const;

  /// d_0 ... d_{M-1}, the divided differences at the nodes (m+j)(m+j+1); d_M is 1.
  [[nodiscard]] std::vector<double> divided_differences(double m) const;

  /// A degree l at which p is negative, or zero to within its own rounding, if there is one.
  [[nodiscard]] std::optional<double> nonpositive_degree() const;

  /// (1/2π) ∫ du / p(u² + μ² − ¼) over the real line: the variance of the field's part with
  /// wavenumber μ along a ring, where the sphere is flat on that scale.
  [[nodiscard]] double line_variance(double mu) const;

 private:
  std::vector<double> coefficients_;
  std::vector<std::complex<double>> roots_;
};

/// The coefficients of Π (x + shift_i), lowest power first, for shifts in conjugate pairs.
std::vector<double> expand_factors(const std::vector<std::complex<double>>& shifts);

}  // namespace ringwalk
