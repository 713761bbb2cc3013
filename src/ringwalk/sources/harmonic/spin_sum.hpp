// One mode of a component with spin, from the a_lm of its two fields (docs/method.md, "Spin").
#pragma once

#include <array>
#include <complex>
#include <cstdint>
#include <optional>
#include <vector>

#include "ringwalk/kernels/legendre_terms.hpp"
#include "ringwalk/model/spectrum/components.hpp"

namespace ringwalk {

/// One thread's. Times sin^s θ, the mode is a scalar sum up to lmax + s.
class SpinSum {
 public:
  SpinSum(const Components& components, std::int64_t lmax);

  /// Nearer a pole than this, the division by sin^s θ would cost over 1e-11.
  [[nodiscard]] double least_sine() const { return spin_ == 2 ? 0.01 : 0.003; }

  void begin(std::int64_t m);

  /// The coefficients of that scalar sum, from the fields of the rule's even and odd share.
  void scalar_harmonics(const Components::Rule& rule, Harmonics even, Harmonics odd,
                        Harmonics out) const;

  /// Makes direct() serve this distance from the pole.
  void move_to(double theta);
  /// The mode itself, in the north and in the south, for the rings near a pole.
  [[nodiscard]] std::array<std::complex<double>, 2> direct(const Components::Rule& rule,
                                                           Harmonics even, Harmonics odd) const;

 private:
  static constexpr std::int64_t margin = 8;  // of zeros at either end, for the taps to reach into

  int spin_;
  std::int64_t lmax_;
  std::int64_t m_ = 0;
  std::vector<double> gains_;          // for each l
  std::vector<double> scales_;         // those, over the norm of s derivatives
  std::vector<double> roots_;          // √l
  std::vector<double> inverse_roots_;  // 1/√(4l² − 1)
  std::vector<double> epsilon_;        // for each l − m
  // What the degree l = m + 2k + parity takes of a_(l+offset), as (offset + 2, parity, k).
  std::array<std::array<std::vector<double>, 2>, 5> taps_;
  std::optional<SpinHarmonics> harmonics_;
};

}  // namespace ringwalk
