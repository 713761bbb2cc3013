// A real transform of even length as a complex one of half the length.
#pragma once

#include <complex>
#include <cstdint>

namespace ringwalk {

/// Pixels 2j and 2j + 1 of a ring of 2n are the real and the imaginary part of
/// Σ_k z_k exp(2πi jk/n). This makes z_0 ... z_n from bins 0 to n, of which the first and the last
/// are real, and puts z_k at to[places[k]]. `roots` holds exp(iπk/n) up to k = n/2 + 1.
void pixel_pair_spectrum(std::int64_t n, const std::complex<double>* bins,
                         const std::complex<double>* roots, const std::int32_t* places,
                         std::complex<double>* to);

}  // namespace ringwalk
