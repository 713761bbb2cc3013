#include "ringwalk/sources/harmonic/spin_sum.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ringwalk/kernels/mixing.hpp"
#include "ringwalk/sources/harmonic/coefficients.hpp"

namespace ringwalk {

SpinSum::SpinSum(const Components& components, std::int64_t lmax)
    : spin_(components.highest_spin()),
      lmax_(lmax),
      scales_(lmax + 2 * margin),
      epsilon_(lmax + 2 * margin) {
  for (std::int64_t degree = 0; degree <= lmax; ++degree) {
    const auto l = static_cast<double>(degree);
    gains_.push_back(components.gain(l));
    const double norm = std::sqrt(l * (l + 1) * (spin_ == 2 ? (l - 1) * (l + 2) : 1));
    if (degree >= spin_) scales_[margin + degree] = gains_.back() / norm;
  }
  for (std::int64_t i = 0; i < 2 * (lmax + margin); ++i) {
    const auto l = static_cast<double>(i);
    roots_.push_back(std::sqrt(l));
    if (i < lmax + margin) inverse_roots_.push_back(i == 0 ? 0 : 1 / std::sqrt(4 * l * l - 1));
  }
  for (auto& tap : taps_) {
    for (std::vector<double>& values : tap) values.resize(term_count(lmax + spin_, 0));
  }
}

// For spin 2, sin²θ F and sin²θ H are W λ and X λ. For spin 1, sin θ F and sin θ H are −m λ and
// −D λ.
void SpinSum::begin(std::int64_t mode) {
  m_ = mode;
  harmonics_.reset();
  const auto terms = static_cast<int>(term_count(lmax_ + spin_, mode));
  for (std::int64_t i = 0; i < 2 * terms + 2; ++i)
    epsilon_[margin + i] = roots_[i] * roots_[2 * mode + i] * inverse_roots_[mode + i];

  const auto m = static_cast<double>(mode);
  const auto set = [&](int offset, auto&& tap) {  // tap(l, ε), where ε[j] is ε_(l+j)
    for (int parity = 0; parity < 2; ++parity) {
      double* taps = taps_[offset + 2][parity].data();
      const double* epsilon = &epsilon_[margin + parity];
      const double* scales = &scales_[margin + mode + parity + offset];
      for (int k = 0; k < terms; ++k, epsilon += 2, scales += 2)
        taps[k] = tap(m + (2 * k + parity), epsilon) * *scales;
    }
  };
  using Epsilon = const double*;
  if (spin_ == 1) {
    set(-1, [](double l, Epsilon e) { return -(l - 1) * e[0]; });
    set(0, [m](double /*l*/, Epsilon /*e*/) { return -m; });
    set(1, [](double l, Epsilon e) { return (l + 2) * e[1]; });
    return;
  }
  set(-2, [](double l, Epsilon e) { return (l - 2) * (l - 3) * e[-1] * e[0]; });
  set(-1, [m](double l, Epsilon e) { return 2 * m * (l - 2) * e[0]; });
  set(0, [m](double l, Epsilon e) {
    return m * m - l * (l + 4) * e[1] * e[1] - (l + 1) * (l - 3) * e[0] * e[0];
  });
  set(1, [m](double l, Epsilon e) { return -2 * m * (l + 3) * e[1]; });
  set(2, [](double l, Epsilon e) { return (l + 3) * (l + 4) * e[1] * e[2]; });
}

void SpinSum::scalar_harmonics(const Components::Rule& rule, Harmonics even, Harmonics odd,
                               Harmonics out) const {
  const std::int64_t terms = term_count(lmax_ + spin_, m_);
  for (std::int64_t array = 0; array < 4; ++array)
    std::fill_n(out.values + array * out.stride, terms + 1, 0);

  for (int offset = -spin_; offset <= spin_; ++offset) {
    const Harmonics in = offset % 2 == 0 ? even : odd;
    const std::complex<double> unit = (offset % 2 == 0 ? rule.even : rule.odd).unit;
    for (std::int64_t parity = 0; parity < 2; ++parity) {
      const std::int64_t shift = (parity + offset + 2) / 2 - 1;
      const std::int64_t first = shift < 0 ? 1 : 0;
      const double* re = in.values + 2 * ((parity + offset + 2) % 2) * in.stride + first + shift;
      const double* im = re + in.stride;
      const auto add = [&](std::int64_t part, double sign, const double* from) {
        if (sign == 0) return;
        add_products(out.values + (2 * parity + part) * out.stride + first, sign,
                     taps_[offset + 2][parity].data() + first, from, terms - first);
      };
      add(0, unit.real(), re);
      add(0, -unit.imag(), im);
      add(1, unit.real(), im);
      add(1, unit.imag(), re);
    }
  }
}

void SpinSum::move_to(double theta) {
  if (!harmonics_) harmonics_.emplace(spin_, m_, lmax_);
  harmonics_->evaluate(theta);
}

std::array<std::complex<double>, 2> SpinSum::direct(const Components::Rule& rule, Harmonics even,
                                                    Harmonics odd) const {
  // From north to south, F changes sign where l − m is odd, and H where it is even.
  std::array<std::complex<double>, 2> by_symmetry{};
  for (std::int64_t parity = 0; parity < 2; ++parity) {
    const double* f = even.values + 2 * parity * even.stride;
    const double* h = odd.values + 2 * parity * odd.stride;
    std::complex<double> of_f = 0;
    std::complex<double> of_h = 0;
    for (std::int64_t l = m_ + parity; l <= lmax_; l += 2, ++f, ++h) {
      of_f += gains_[l] * harmonics_->even[l] * std::complex(f[0], f[even.stride]);
      of_h += gains_[l] * harmonics_->odd[l] * std::complex(h[0], h[odd.stride]);
    }
    by_symmetry[parity] += rule.even.unit * of_f;
    by_symmetry[1 - parity] += rule.odd.unit * of_h;
  }
  const double norm = m_ == 0 ? std::numbers::sqrt2 : 1;
  return {norm * (by_symmetry[0] + by_symmetry[1]), norm * (by_symmetry[0] - by_symmetry[1])};
}

}  // namespace ringwalk
