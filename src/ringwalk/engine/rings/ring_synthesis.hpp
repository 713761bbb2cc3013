// From the modes of one ring to its pixels: fold, and then FFT.
#pragma once

#include <complex>
#include <cstdint>

#include "ringwalk/engine/pipeline/block.hpp"
#include "ringwalk/engine/rings/ring_fft.hpp"

namespace ringwalk {

/// One thread's.
class RingSynthesis {
 public:
  /// Keeps a reference to the plan.
  explicit RingSynthesis(const RingPlan& plan);

  /// Makes one of a block's own rows, whose modes it spoils. `pixels` has room for the ring's whole
  /// circle, in whole cache lines. Meanwhile it advances `copy`.
  void synthesise(const Block& block, std::int64_t own_row, double* pixels, PendingCopy& copy);

 private:
  void fold(const Ring& ring, std::complex<double>* g, std::int64_t highest);

  const RingPlan& plan_;
  fftw::Array<std::complex<double>> gathered_;
  fftw::Array<std::complex<double>> to_first_longitude_;  // exp(i m φ_0), unless φ_0 is 0
  RingFft fft_;
  RootsOfUnity half_pixel_;
};

}  // namespace ringwalk
