#include "ringwalk/kernels/pixel_pairs.hpp"

#include <algorithm>

#include "ringwalk/kernels/quad_math.hpp"
#include "ringwalk/kernels/stream_line.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

void pair_kernel(std::int64_t n, const std::complex<double>* bins, std::int64_t last,
                 const std::complex<double>* roots, std::complex<double>* z) {
  constexpr Four conjugate{1, -1, 1, -1};
  for (std::int64_t k = 0; k <= std::min(last, n / 2); k += 2) {
    const Four low = load_two(bins + k);
    const Four high = last == n ? load_two(bins + n - k - 1) : Four{};
    const Four w = load_two(roots + k);
    const Four mirror = pick<2, 3, 0, 1>(high, high) * conjugate;
    const Four even = low + mirror;
    const Four odd = low - mirror;
    const Four turned =  // −i w odd
        pick<1, 1, 3, 3>(w, w) * odd +
        pick<0, 0, 2, 2>(w, w) * pick<1, 0, 3, 2>(odd, odd) * conjugate;
    const Four falling = (even + turned) * conjugate;
    store_two(pick<2, 3, 0, 1>(falling, falling), z - k - 1);
    store_two(even - turned, z + k);
  }
}

// The pixels 8j + p have the spectrum y_k = exp(2πi kp/N) Σ_r g_{k+rM} exp(2πi rp/8), and
// y_{M−k} is its conjugate. `even` and `odd` are the sums over even and odd r for p < 4. They serve
// p + 4 too, where the second changes sign.
HWY_INLINE void store_octets(const Octets& ring, std::int64_t k, const Quad& even, const Quad& odd,
                             Quad* to) {
  const Quad low = ring.near[k] * (even + odd);
  const Quad high = ring.near[k] * four_of(ring.far[k]) * (even - odd);
  const std::int32_t place = ring.places[k];
  store(conj(low) + times_i(conj(high)), to[ring.places[ring.count - k]]);
  store(low + times_i(high), to[place]);
}

// Σ_r g_r exp(2πi rp/4) over r = 0, 1, −2, −1, given the conjugates of the last two.
HWY_INLINE Quad sum_of_four(const std::complex<double>* rising, const std::complex<double>* falling,
                            std::int64_t stride) {
  constexpr Four sign{1, -1, 1, -1};
  constexpr Quad quarter{{1, 0, -1, 0}, {0, 1, 0, -1}};
  const Quad g0 = four_of(rising[0]);
  const Quad g1 = four_of(rising[stride]);
  const Quad g2 = four_of(falling[stride]);
  const Quad g3 = four_of(falling[0]);
  const Quad odd{g1.re + sign * g3.re, g1.im - sign * g3.im};
  return {g0.re + sign * g2.re + quarter.re * odd.re - quarter.im * odd.im,
          g0.im - sign * g2.im + quarter.re * odd.im + quarter.im * odd.re};
}

void octet_kernel(Octets ring, const std::complex<double>* bins, std::int64_t last, Quad* to,
                  PendingCopy& pending) {
  constexpr double cos45 = std::numbers::sqrt2 / 2;
  constexpr Quad eighth{{1, cos45, 0, -cos45}, {0, cos45, 1, cos45}};
  const std::int64_t m = ring.count;
  PendingCopy copy = pending;  // in registers
  if (last == 4 * m) {
    for (std::int64_t k = 0; k <= m / 2; ++k) {
      stream_line(copy);
      // The next ring's bins mostly follow these.
      __builtin_prefetch(bins + last + 8 * k, 0, 2);
      __builtin_prefetch(bins + last + 8 * k + 4, 0, 2);
      store_octets(ring, k, sum_of_four(bins + k, bins + 2 * m - k, 2 * m),
                   eighth * sum_of_four(bins + m + k, bins + m - k, 2 * m), to);
    }
    pending = copy;
    return;
  }
  for (std::int64_t k = 0; k <= m / 2; ++k) {
    stream_line(copy);
    if (m - k <= last) {
      store_octets(ring, k, four_of(bins[k]), conj(eighth * four_of(bins[m - k])), to);
    } else if (k <= last) {
      store_octets(ring, k, four_of(bins[k]), Quad{}, to);
    } else {
      store(Quad{}, to[ring.places[k]]);
      store(Quad{}, to[ring.places[m - k]]);
    }
  }
  pending = copy;
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(pair_kernel);
HWY_EXPORT(octet_kernel);

void pair_spectrum(std::int64_t n, const std::complex<double>* bins, std::int64_t last,
                   const std::complex<double>* roots, std::complex<double>* z) {
  HWY_DYNAMIC_DISPATCH(pair_kernel)(n, bins, last, roots, z);
}

void octet_spectrum(const Octets& ring, const std::complex<double>* bins, std::int64_t last,
                    Quad* to, PendingCopy& copy) {
  HWY_DYNAMIC_DISPATCH(octet_kernel)(ring, bins, last, to, copy);
}

}  // namespace ringwalk
#endif
