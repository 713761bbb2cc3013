// The transform of a ring of real pixels as shorter complex ones, with two pixels in each number.
#pragma once

#include <complex>
#include <cstdint>

#include "ringwalk/kernels/quad.hpp"
#include "ringwalk/kernels/stream.hpp"

namespace ringwalk {

/// Pixels 2j and 2j + 1 of a ring of 2n are the real and the imaginary part of
/// Σ_k z_k exp(2πi jk/n), over all k mod n. This makes z_k for |k| ≤ min(last, n/2), and spoils one
/// more at either end, from bins 0 to `last`, which is n or else below n/2. `roots`
/// holds exp(iπk/n).
void pair_spectrum(std::int64_t n, const std::complex<double>* bins, std::int64_t last,
                   const std::complex<double>* roots, std::complex<double>* z);

/// What octet_spectrum() needs to know of a ring of N = 8M pixels.
struct Octets {
  std::int64_t count;               // M
  const Quad* near;                 // exp(2πi kp/N) in lane p, for k ≤ M/2
  const std::complex<double>* far;  // exp(2πi 4k/N)
  const std::int32_t* places;       // for k ≤ M, with M in the place of 0
};

/// Pixels 8j ... 8j + 7 are the eight doubles of the quad Σ_{k<M} z_k exp(2πi jk/M). This puts z_k
/// at to[places[k]], from bins 0 to `last`, which is 4M or else below M. It advances `copy`.
void octet_spectrum(const Octets& ring, const std::complex<double>* bins, std::int64_t last,
                    Quad* to, PendingCopy& copy);

}  // namespace ringwalk
