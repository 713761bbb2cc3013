// Angular power spectra. Public header.
#pragma once

#include <complex>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace ringwalk {

struct SpectrumTerm;

/// The angular power spectrum C_l of an isotropic field; k stands for l(l+1).
///
/// Bad arguments throw InputError at once. What a later with_lmax could cure, such as a Gaussian
/// shape that reaches beyond l = 65535, throws when the spectrum is first used.
class Spectrum {
 public:
  /// 1/C_l = c_0 + c_1 k + ... + c_M k^M, of order M = 1 to 6, and positive for every l.
  static Spectrum polynomial(const std::vector<double>& coefficients);
  /// C_l = Π 1/(κ_i + k). Complex κ_i come in conjugate pairs.
  static Spectrum factors(const std::vector<std::complex<double>>& kappas);
  /// C_l = (κ² + k)^-(ν+1), for ν from 0.25 to 5, or 0.
  static Spectrum matern(double nu, double kappa);
  /// C_l as listed from l = 0, and zero beyond.
  static Spectrum table(std::vector<double> cl);
  /// C_l = (l + ½)^-slope exp(−k length²/2), up to where the rest is below 1e-12 of the variance.
  static Spectrum gaussian(double length_radians, double slope = 0);
  /// C_l = (l + offset)^-slope up to lmax. With no offset, C_0 is zero.
  static Spectrum power_law(double slope, std::int64_t lmax, double offset = 0);
  /// The spectrum of a sum of independent fields.
  static Spectrum sum(const std::vector<Spectrum>& parts);

  /// C_l = 0 below lmin. Without a band limit, lmin is at most 64.
  [[nodiscard]] Spectrum with_lmin(std::int64_t lmin) const;
  /// C_l = 0 above lmax, which is at most 65535.
  [[nodiscard]] Spectrum with_lmax(std::int64_t lmax) const;
  /// C_l times exp(−k fwhm²/(8 ln 2)), up to where the rest is below 1e-12 of the variance.
  [[nodiscard]] Spectrum with_beam(double fwhm_radians) const;
  /// C_l times the squares of these amplitudes, listed from l = 0, and zero beyond them.
  [[nodiscard]] Spectrum with_window(std::vector<double> amplitudes) const;
  /// C_l times a factor.
  [[nodiscard]] Spectrum scaled(double factor) const;
  /// The same shape, scaled to this variance at a point.
  [[nodiscard]] Spectrum with_variance(double variance) const;
  /// Gives the correlation exp(−t/hours) in time to every part that has no timescale yet.
  [[nodiscard]] Spectrum with_timescale(double hours) const;

  /// C_l.
  [[nodiscard]] double power(double l) const;
  /// The last degree, if every part has a band limit.
  [[nodiscard]] std::optional<std::int64_t> lmax() const;
  /// The variance at a point: infinite for order 1 without a band limit.
  [[nodiscard]] double variance() const;
  /// The covariance at each angular distance, in radians from 0 to π.
  [[nodiscard]] std::vector<double> covariance(std::span<const double> angles) const;

  /// For the library's own use.
  [[nodiscard]] const std::vector<SpectrumTerm>& terms() const;

 private:
  explicit Spectrum(std::vector<SpectrumTerm> terms);
  std::shared_ptr<const std::vector<SpectrumTerm>> terms_;
};

}  // namespace ringwalk
