// Angular power spectra. Public header.
#pragma once

#include <complex>
#include <memory>
#include <span>
#include <vector>

namespace ringwalk {

struct SpectrumTerm;

/// The angular power spectrum C_l of an isotropic field; k stands for l(l+1).
/// The factories throw InputError unless C_l is positive for every l.
class Spectrum {
 public:
  /// 1/C_l = c_0 + c_1 k + ... + c_M k^M, of order M = 1 to 6.
  static Spectrum polynomial(const std::vector<double>& coefficients);
  /// C_l = Π 1/(κ_i + k). Complex κ_i come in conjugate pairs.
  static Spectrum factors(const std::vector<std::complex<double>>& kappas);
  /// C_l = (κ² + k)^-(ν+1), for ν from 0.25 to 5, or 0.
  static Spectrum matern(double nu, double kappa);
  /// The spectrum of a sum of independent fields.
  static Spectrum sum(const std::vector<Spectrum>& parts);

  /// The same shape, scaled to this variance at a point.
  [[nodiscard]] Spectrum with_variance(double variance) const;

  /// C_l.
  [[nodiscard]] double power(double l) const;
  /// The variance at a point: infinite for order 1.
  [[nodiscard]] double variance() const;
  /// The covariance at each angular distance, in radians from 0 to π, from the closed forms.
  [[nodiscard]] std::vector<double> covariance(std::span<const double> angles) const;

  /// For the library's own use.
  [[nodiscard]] const std::vector<SpectrumTerm>& terms() const { return *terms_; }

 private:
  explicit Spectrum(std::vector<SpectrumTerm> terms);
  std::shared_ptr<const std::vector<SpectrumTerm>> terms_;
};

}  // namespace ringwalk
