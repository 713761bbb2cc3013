// The hypergeometric function behind the Legendre functions of complex degree, in 100 digits.
#pragma once

#include <boost/multiprecision/cpp_complex.hpp>

namespace ringwalk::precise {

using Real = boost::multiprecision::cpp_bin_float_100;
using Complex = boost::multiprecision::cpp_complex_100;

Real pi();

/// The degree λ of one factor κ + k of the spectrum: κ = −λ(λ+1), Re λ ≥ −½, λ not whole.
class Degree {
 public:
  explicit Degree(const Complex& kappa);

  /// Γ(−λ) Γ(1+λ)
  [[nodiscard]] const Complex& gamma_product() const { return gamma_product_; }
  /// ψ(−λ) + ψ(1+λ)
  [[nodiscard]] const Complex& digamma_sum() const { return digamma_sum_; }
  /// (−λ)_n (1+λ)_n
  [[nodiscard]] Complex pochhammer_product(int n) const;

  /// ₂F₁(−λ, λ+1; 1+m; sin²(θ/2)) for 0 ≤ θ < π. For m = 0 it takes any λ; for m > 0 it throws
  /// InputError where λ is so large that its series would exhaust the digits.
  [[nodiscard]] Complex hypergeometric(int m, const Real& theta) const;

 private:
  [[nodiscard]] Complex factor(int n) const { return kappa_ + Real(n) * (n + 1); }
  [[nodiscard]] Complex series_about_zero(int m, const Real& x) const;
  [[nodiscard]] Complex series_about_one(int m, const Real& y) const;
  [[nodiscard]] Complex large_degree(const Real& theta) const;

  Complex kappa_;
  Complex lambda_;
  Complex gamma_product_;
  Complex digamma_sum_;
};

}  // namespace ringwalk::precise
