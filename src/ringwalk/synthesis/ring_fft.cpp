#include "ringwalk/synthesis/ring_fft.hpp"

#include <algorithm>
#include <bit>

namespace ringwalk {
namespace {

using Complex = std::complex<double>;

// The least of 5, 6 or 8 times a power of two that is at least n.
std::int64_t fast_length(std::int64_t n) {
  const auto eighth =
      static_cast<std::int64_t>(std::bit_ceil(static_cast<std::uint64_t>(n + 7) / 8));
  return eighth * (5 * eighth >= n ? 5 : (6 * eighth >= n ? 6 : 8));
}

}  // namespace

RingFft::RingFft(std::int64_t longest) : longest_(longest) {
  fftw::Array<Complex> bins(longest / 2 + 1);
  fftw::Array<double> pixels(longest);
  longest_plan_ = fftw::own(fftw_plan_dft_c2r_1d(
      static_cast<int>(longest), fftw::native(bins.data()), pixels.data(), FFTW_ESTIMATE));
}

void RingFft::operator()(std::int64_t size, Complex* bins, double* pixels) {
  if (size == longest_) {
    fftw_execute_dft_c2r(longest_plan_.get(), fftw::native(bins), pixels);
  } else {
    bluestein(size, bins, pixels);
  }
}

void RingFft::forward(std::int64_t length, Complex* from, Complex* to) {
  fftw::Plan& plan = convolution_plans_[length];
  if (!plan) {
    plan =
        fftw::own(fftw_plan_dft_1d(static_cast<int>(length), fftw::native(from), fftw::native(to),
                                   FFTW_FORWARD, FFTW_ESTIMATE | FFTW_DESTROY_INPUT));
  }
  fftw_execute_dft(plan.get(), fftw::native(from), fftw::native(to));
}

// Pairs of pixels are the complex transform of length n = size/2 of some z_k. As
// 2jk = j² + k² − (j−k)², that is a convolution with the chirp ω_k = exp(iπk²/n).
void RingFft::bluestein(std::int64_t size, const Complex* bins, double* pixels) {
  if (convolution_plans_.empty()) work_.fill(fftw::Array<Complex>(fast_length(longest_)));
  auto& [input, kernel, signal] = work_;
  const std::int64_t n = size / 2;
  const std::int64_t length = fast_length(size);
  const Complex* roots = roots_(size, size);

  chirp_.resize(n);
  std::fill_n(input.data(), length, 0);
  for (std::int64_t k = 0, square = 0; k < n; ++k) {
    chirp_[k] = roots[square];
    input[k] = input[k == 0 ? 0 : length - k] = std::conj(chirp_[k]);
    square += 2 * k + 1;
    if (square >= size) square -= size;
  }
  forward(length, input.data(), kernel.data());

  for (std::int64_t k = 0; k < n; ++k) {
    const Complex mirror = std::conj(bins[n - k]);
    const Complex odd = times(roots[k], bins[k] - mirror);
    input[k] = times(bins[k] + mirror + Complex(-odd.imag(), odd.real()), chirp_[k]);
  }
  std::fill_n(input.data() + n, length - n, 0);
  forward(length, input.data(), signal.data());

  // The inverse transform is the forward one between two conjugations.
  for (std::int64_t k = 0; k < length; ++k) input[k] = std::conj(times(signal[k], kernel[k]));
  forward(length, input.data(), signal.data());
  const double scale = 1 / static_cast<double>(length);
  for (std::int64_t j = 0; j < n; ++j) {
    const Complex pair = scale * times(std::conj(signal[j]), chirp_[j]);
    pixels[2 * j] = pair.real();
    pixels[2 * j + 1] = pair.imag();
  }
}

}  // namespace ringwalk
