// The Fourier sum along a ring, for every ring length of a grid.
#pragma once

#include <complex>
#include <cstdint>
#include <limits>
#include <map>

#include "ringwalk/engine/rings/chirp_fft.hpp"
#include "ringwalk/engine/rings/split_fft.hpp"
#include "ringwalk/model/spectrum/fftw.hpp"

namespace ringwalk {

/// A ring's route depends only on its length and on the two arguments of the constructor, and
/// FFTW's plans are estimated, never timed, so that every rank, thread and run rounds alike.
class RingFft {
 public:
  /// Bins above `highest_bin` count as zero, and need not be there.
  explicit RingFft(std::int64_t longest,
                   std::int64_t highest_bin = std::numeric_limits<std::int64_t>::max())
      : longest_(longest),
        highest_bin_(highest_bin),
        padded_(highest_bin < longest / 2 ? longest / 2 + 1 : 0) {}

  /// pixels[j] = Σ_b bins[b] exp(2πi bj/size) over all b mod size, given b = 0 ... size/2.
  /// A bin that is its own mirror must be real. Both arrays are whole cache lines, and `bins` is
  /// spoiled. Meanwhile it advances `copy`, which must be of other pixels.
  void operator()(std::int64_t size, std::complex<double>* bins, double* pixels, PendingCopy& copy);

 private:
  std::int64_t longest_;
  std::int64_t highest_bin_;
  fftw::Array<std::complex<double>> padded_;
  std::map<std::int64_t, SplitFft> splits_;
  std::map<std::int64_t, fftw::Plan> plans_;
  ChirpFft chirp_;
};

}  // namespace ringwalk
