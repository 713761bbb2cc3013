// A real transform of even length as a complex one of half the length.
#pragma once

#include <complex>
#include <cstdint>
#include <cstring>

namespace ringwalk {

/// Pixels 2j and 2j + 1 of a ring of 2n are the real and the imaginary part of
/// Σ_k z_k exp(2πi jk/n). This puts each z_k at place(k). `roots` holds exp(iπk/n) up to k = n/2.
inline void pixel_pair_spectrum(std::int64_t n, const std::complex<double>* bins,
                                const std::complex<double>* roots, auto&& place) {
  // Both parts in one register, which compilers do not arrange for std::complex.
  using Pair = double __attribute__((vector_size(16)));
  const auto load = [](const std::complex<double>& z) { return Pair{z.real(), z.imag()}; };
  const auto store = [](Pair z, void* to) { std::memcpy(to, &z, sizeof z); };
  const auto conj = [](Pair z) { return z * Pair{1, -1}; };

  *place(0) = {bins[0].real() + bins[n].real(), bins[0].real() - bins[n].real()};
  for (std::int64_t k = 1; k <= n / 2; ++k) {
    const Pair mirror = conj(load(bins[n - k]));
    const Pair even = load(bins[k]) + mirror;
    const Pair odd = load(bins[k]) - mirror;
    const Pair turned =
        roots[k].imag() * odd + roots[k].real() * conj(Pair{odd[1], odd[0]});  // −i w odd
    store(even - turned, place(k));
    store(conj(even + turned), place(n - k));
  }
}

}  // namespace ringwalk
