// The Fourier sum along a ring, for every ring length of a grid.
#pragma once

#include <complex>
#include <cstdint>
#include <map>

#include "ringwalk/parallel/fftw.hpp"
#include "ringwalk/synthesis/roots_of_unity.hpp"

namespace ringwalk {

/// The longest rings get FFTW's own plan. A reduced grid has thousands of other lengths, all even,
/// and planning each would cost as much as ten maps: those go through Bluestein's convolution, for
/// which a few plans serve. Plans are estimated, never timed, so that every run rounds alike.
class RingFft {
 public:
  explicit RingFft(std::int64_t longest);

  /// pixels[j] = Σ_b bins[b] exp(2πi bj/size) over all b mod size, given b = 0 ... size/2.
  /// Both arrays start on a cache line, and `bins` is spoiled.
  void operator()(std::int64_t size, std::complex<double>* bins, double* pixels);

 private:
  void bluestein(std::int64_t size, const std::complex<double>* bins, double* pixels);
  void forward(std::int64_t length, std::complex<double>* from, std::complex<double>* to);

  std::int64_t longest_;
  fftw::Plan longest_plan_;
  std::map<std::int64_t, fftw::Plan> convolution_plans_;
  RootsOfUnity roots_;
  std::vector<std::complex<double>> chirp_;
  std::array<fftw::Array<std::complex<double>>, 3> work_;
};

}  // namespace ringwalk
