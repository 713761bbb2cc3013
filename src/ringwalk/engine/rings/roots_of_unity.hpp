// A table of roots of unity that is cheap to refill, as a reduced grid needs one for every ring.
#pragma once

#include <algorithm>
#include <complex>
#include <cstdint>
#include <numbers>
#include <vector>

#include "ringwalk/kernels/product.hpp"

namespace ringwalk {

/// a·b without the checks for infinities that keep std::complex's product from vectorising.
inline std::complex<double> times(std::complex<double> a, std::complex<double> b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

class RootsOfUnity {
 public:
  /// exp(2πi j/n) for j < count, each the product of an exact one for every bit of j.
  const std::complex<double>* operator()(std::int64_t n, std::int64_t count) {
    if (n == n_ && count <= count_) return roots_.data();
    // An even count, so that a root's last bit does not depend on how many were asked for.
    count += count % 2;
    if (count > std::ssize(roots_)) roots_.resize(count);
    n_ = n;
    count_ = count;
    roots_[0] = 1;
    for (std::int64_t known = 1; known < count; known *= 2) {
      const double turns = static_cast<double>(known) / static_cast<double>(n);
      copy_times(&roots_[known], std::polar(1.0, 2 * std::numbers::pi * turns), roots_.data(),
                 std::min(known, count - known));
    }
    return roots_.data();
  }

 private:
  std::int64_t n_ = 0;
  std::int64_t count_ = 0;
  std::vector<std::complex<double>> roots_;
};

}  // namespace ringwalk
