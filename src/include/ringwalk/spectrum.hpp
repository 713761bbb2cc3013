// Angular power spectra. Public header.
#pragma once

#include <complex>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace ringwalk {

struct SpectrumTerm;
struct Components;

/// The order of a flat list of spectra. For three layers it is 00 01 02 11 12 22 by rows,
/// 00 11 22 01 12 02 by diagonals, and 00 11 10 22 21 20 in GLASS.
enum class PairOrder { rows, diagonals, glass };
/// The sign of U: healpy's, or its opposite.
enum class Convention { cosmo, iau };

/// The angular power spectrum C_l of an isotropic field; k stands for l(l+1).
///
/// Bad arguments throw InputError at once, unless a later with_lmax() could fix them. An example is
/// a Gaussian shape that reaches beyond l = 65535: it throws when the spectrum is first used.
class Spectrum {
 public:
  /// 1/C_l = c_0 + c_1 k + ... + c_M k^M, of order M = 1 to 6, and positive for every l.
  static Spectrum polynomial(const std::vector<double>& coefficients);
  /// C_l = Π 1/(κ_i + k). Complex κ_i come in conjugate pairs.
  static Spectrum factors(const std::vector<std::complex<double>>& kappas);
  /// C_l = (κ² + k)^-(ν+1). ν may be 0 or 0.25 to 5; with a band limit, it may be 1e-6 to 100.
  static Spectrum matern(double nu, double kappa);
  /// C_l as listed from l = 0, and zero beyond.
  static Spectrum table(std::vector<double> cl);
  /// C_l = (l + ½)^-slope exp(−k length²/2), cut off where under 1e-12 of the variance remains.
  static Spectrum gaussian(double length_radians, double slope = 0);
  /// C_l = (l + offset)^-slope up to lmax. With no offset, C_0 is zero.
  static Spectrum power_law(double slope, std::int64_t lmax, double offset = 0);
  /// The spectrum of a sum of independent fields.
  static Spectrum sum(const std::vector<Spectrum>& parts);

  /// Correlated layers. `spectra` holds C_l from l = 0 for each pair of layers, and an empty
  /// spectrum counts as 0. A matrix with a negative eigenvalue is refused. With `repair`, it is
  /// replaced by the nearest valid matrix that has the same diagonal.
  static Spectrum cross(std::vector<std::vector<double>> spectra, PairOrder order,
                        bool repair = false);
  /// Correlated layers that each have T, Q and U. `fields` lists any of T, E and B in that order,
  /// such as "TE". The matrix has those fields of layer 0, then those of layer 1, and so on. Fields
  /// that are not listed are 0.
  static Spectrum cross_polarised(std::vector<std::vector<double>> spectra, PairOrder order,
                                  std::string_view fields,
                                  Convention convention = Convention::cosmo, bool repair = false);
  /// T, Q and U, from TT, EE, BB, TE, EB and TB in that order. Empty or absent spectra are 0.
  static Spectrum polarised(std::vector<std::vector<double>> spectra,
                            Convention convention = Convention::cosmo, bool repair = false);
  /// The winds u and v in m/s. Give the spectrum of either potential or of both, in m²/s. Each
  /// needs a band limit.
  static Spectrum winds(const std::optional<Spectrum>& stream_function,
                        const std::optional<Spectrum>& velocity_potential, double radius_km = 6371);

  /// C_l = 0 below lmin. Without a band limit, lmin is at most 64.
  [[nodiscard]] Spectrum with_lmin(std::int64_t lmin) const;
  /// C_l = 0 above lmax, which is at most 65535.
  [[nodiscard]] Spectrum with_lmax(std::int64_t lmax) const;
  /// C_l times exp(−k fwhm²/(8 ln 2)), cut off where under 1e-12 of the variance remains.
  [[nodiscard]] Spectrum with_beam(double fwhm_radians) const;
  /// C_l times the squares of these amplitudes, listed from l = 0, and zero beyond them.
  [[nodiscard]] Spectrum with_window(std::vector<double> amplitudes) const;
  /// The same, with other amplitudes for E and B.
  [[nodiscard]] Spectrum with_window(std::vector<double> amplitudes,
                                     std::vector<double> polarised) const;
  /// C_l times a factor. In a sum, a factor or a variance of 0 switches that part off.
  [[nodiscard]] Spectrum scaled(double factor) const;
  /// The same shape, scaled to this variance at a point.
  [[nodiscard]] Spectrum with_variance(double variance) const;
  /// Gives the correlation exp(−t/hours) in time to every part that has no timescale yet.
  [[nodiscard]] Spectrum with_timescale(double hours) const;

  /// These three correlate the layers of Options::layers, in every part that has no layer
  /// correlation yet. Two layers a distance Δ apart get the correlation exp(−|Δ|/length),
  /// exp(−Δ²/2 length²), or their entry in the matrix.
  [[nodiscard]] Spectrum with_exponential_layers(double length) const;
  [[nodiscard]] Spectrum with_gaussian_layers(double length) const;
  [[nodiscard]] Spectrum with_layer_correlation(std::vector<std::vector<double>> matrix) const;
  /// Multiplies each layer by its amplitude, after all other scaling.
  [[nodiscard]] Spectrum with_layer_amplitudes(const std::vector<double>& amplitudes) const;

  /// C_l at degree l. With several fields, power() describes T or ψ of layer 0. variance() and
  /// covariance() describe T or u of layer 0, for points on one meridian. All three ignore layer
  /// amplitudes.
  [[nodiscard]] double power(double l) const;
  /// The last degree, if every part has a band limit.
  [[nodiscard]] std::optional<std::int64_t> lmax() const;
  /// The variance at a point: infinite for order 1 without a band limit.
  [[nodiscard]] double variance() const;
  /// The covariance at each angular distance, in radians from 0 to π.
  [[nodiscard]] std::vector<double> covariance(std::span<const double> angles) const;

  /// For the library's own use.
  explicit Spectrum(std::vector<SpectrumTerm> terms);
  [[nodiscard]] const std::vector<SpectrumTerm>& terms() const;
  /// Unlike terms(), this includes the terms that are switched off, and checks nothing.
  [[nodiscard]] const std::vector<SpectrumTerm>& all_terms() const { return *terms_; }
  [[nodiscard]] const Components& components() const;

 private:
  std::shared_ptr<const std::vector<SpectrumTerm>> terms_;
  std::shared_ptr<const std::vector<SpectrumTerm>> live_terms_;
};

}  // namespace ringwalk
