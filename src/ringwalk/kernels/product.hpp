// The product of two complex arrays, for the twiddles and convolutions of the ring FFTs.
#pragma once

#include <complex>
#include <cstdint>

namespace ringwalk {

/// values[i] *= factors[i], for a count that is a multiple of 8.
void multiply_by(std::complex<double>* values, const std::complex<double>* factors,
                 std::int64_t count);

}  // namespace ringwalk
