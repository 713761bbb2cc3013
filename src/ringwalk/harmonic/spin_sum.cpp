#include "ringwalk/harmonic/spin_sum.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ringwalk/harmonic/coefficients.hpp"
#include "ringwalk/kernels/mixing.hpp"

namespace ringwalk {

SpinSum::SpinSum(const Components& components, std::int64_t lmax)
    : spin_(components.highest_spin()), lmax_(lmax), scales_(lmax + 8), epsilon_(lmax + 8) {
  for (std::int64_t degree = 0; degree <= lmax; ++degree) {
    const auto l = static_cast<double>(degree);
    gains_.push_back(components.gain(l));
    if (degree >= spin_)
      scales_[degree] =
          gains_.back() / std::sqrt(l * (l + 1) * (spin_ == 2 ? (l - 1) * (l + 2) : 1));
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
  const auto m = static_cast<double>(mode);
  const std::int64_t end = mode + 2 * term_count(lmax_ + spin_, mode);
  epsilon_[mode] = 0;
  for (std::int64_t i = mode + 1; i < end + 2; ++i) {
    const auto l = static_cast<double>(i);
    epsilon_[i] = std::sqrt((l - m) * (l + m) / (4 * l * l - 1));
  }
  for (std::int64_t i = mode; i < end; ++i) {
    const auto l = static_cast<double>(i);
    const double lower = epsilon_[i];
    const double upper = epsilon_[i + 1];
    const auto set = [&](int offset, double tap) {
      taps_[offset + 2][(i - mode) % 2][(i - mode) / 2] =
          i + offset < mode ? 0 : tap * scales_[i + offset];
    };
    if (spin_ == 1) {
      set(-1, -(l - 1) * lower);
      set(0, -m);
      set(1, (l + 2) * upper);
      continue;
    }
    set(-2, (l - 2) * (l - 3) * lower * epsilon_[std::max(i - 1, mode)]);
    set(-1, 2 * m * (l - 2) * lower);
    set(0, m * m - l * (l + 4) * upper * upper - (l + 1) * (l - 3) * lower * lower);
    set(1, -2 * m * (l + 3) * upper);
    set(2, (l + 3) * (l + 4) * upper * epsilon_[i + 2]);
  }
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
