#include "ringwalk/engine/rings/split_fft.hpp"

#include "ringwalk/engine/rings/roots_of_unity.hpp"
#include "ringwalk/kernels/pixel_pairs.hpp"

namespace ringwalk {

SplitFft::SplitFft(std::int64_t size)
    : octets_(size / 8), plan_(octets_), near_(octets_ / 2 + 1), far_(near_.size()) {
  plan_.places.push_back(0);
  RootsOfUnity table;
  const std::complex<double>* roots = table(size, 2 * octets_ + 1);
  for (std::int64_t k = 0; k <= octets_ / 2; ++k) {
    for (int p = 0; p < 4; ++p) {
      near_[k].re[p] = roots[k * p].real();
      near_[k].im[p] = roots[k * p].imag();
    }
    far_[k] = roots[4 * k];
  }
}

void SplitFft::operator()(const std::complex<double>* bins, std::int64_t last, double* pixels,
                          PendingCopy& copy) const {
  Quad* quads = reinterpret_cast<Quad*>(pixels);
  octet_spectrum({octets_, near_.data(), far_.data(), plan_.places.data()}, bins, last, quads,
                 copy);
  quad_fft(plan_.passes, quads, copy);
}

}  // namespace ringwalk
