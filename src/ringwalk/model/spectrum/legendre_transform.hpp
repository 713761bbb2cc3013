// Between a spectrum and its covariance at evenly spaced angles.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ringwalk/model/spectrum/fftw.hpp"

namespace ringwalk {

/// P_l(cos γ) = Σ_j c_j c_(l−j) cos((l − 2j)γ), with c_j = (2j)!/(2^j j!)². So a Legendre series is
/// a cosine series, which an FFT sums, and no table of P_l is held. Threads may share a transform.
class LegendreTransform {
 public:
  /// The angles are γ_i = (i + ½)π/count, and `count` is above 2 lmax.
  LegendreTransform(std::int64_t lmax, std::int64_t count);

  /// ξ(γ_i) = Σ (2l+1)/4π C_l P_l(cos γ_i), from (lmax + 1) values.
  [[nodiscard]] std::vector<double> to_angles(std::span<const double> cl) const;
  /// C_l = Σ w_i ξ(γ_i) P_l(cos γ_i) up to lmax, from (count) values.
  [[nodiscard]] std::vector<double> to_degrees(std::span<const double> covariance) const;

  [[nodiscard]] std::int64_t lmax() const { return std::ssize(central_) - 1; }
  /// The w_i of Fejér's rule, for integrals over the sphere.
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }

 private:
  [[nodiscard]] std::vector<double> cosine_sums(const fftw::Plan& plan,
                                                std::span<const double> values) const;

  std::int64_t count_;
  std::vector<double> central_;  // c_j
  fftw::Plan over_orders_;       // a_0 + 2 Σ a_k cos kγ_i
  fftw::Plan over_angles_;       // 2 Σ f_i cos kγ_i
  std::vector<double> weights_;
};

}  // namespace ringwalk
