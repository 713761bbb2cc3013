// From the modes of one ring to its pixels: fold, FFT, then the distribution.
#pragma once

#include <complex>
#include <cstdint>

#include "ringwalk/engine/rings/ring_fft.hpp"
#include "ringwalk/engine/rings/value_map.hpp"
#include "ringwalk/plan/design.hpp"

namespace ringwalk {

/// One thread's.
class RingSynthesis {
 public:
  /// Keeps a reference to the design.
  explicit RingSynthesis(const Design& design);

  /// `modes` holds g_0 to g_highest, which is the design's highest mode on this ring or above; it
  /// is spoiled, and of g_0 only the real part counts. `pixels` has room for the ring's whole
  /// circle. Both are whole cache lines.
  void synthesise(Frame frame, const Ring& ring, std::complex<double>* modes, std::int64_t highest,
                  double* pixels);

 private:
  void fold(const Ring& ring, std::complex<double>* g, std::int64_t highest);

  const Design& design_;
  ValueMap value_map_;
  fftw::Array<std::complex<double>> to_first_longitude_;  // exp(i m φ_0), unless φ_0 is 0
  RingFft fft_;
  RootsOfUnity half_pixel_;
};

}  // namespace ringwalk
