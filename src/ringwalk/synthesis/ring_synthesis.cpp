#include "ringwalk/synthesis/ring_synthesis.hpp"

#include <algorithm>
#include <cmath>

namespace ringwalk {

RingSynthesis::RingSynthesis(const Design& design, const Tail& tail)
    : design_(design),
      tail_(tail),
      bins_(std::max(design.m_max, design.grid.longest_ring() / 2) + lane_count),
      fft_(design.grid.longest_ring()) {}

void RingSynthesis::synthesise(const Row& row, double* pixels) {
  const Ring& ring = design_.grid.rings()[row.ring];
  if (ring.on_pole()) {
    std::fill_n(pixels, ring.size, bins_[0].real());
  } else {
    fold(ring);
    if (design_.tail && !design_.tail_in_walk()) add_tail(row, ring);
    bins_[0].imag(0);
    if (ring.size % 2 == 0) bins_[ring.size / 2].imag(0);
    fft_(ring.size, bins_.data(), pixels);
  }
  apply_distribution({pixels, static_cast<std::size_t>(ring.size)});
}

// On N pixels, modes b + jN and b − jN are all bin b, and g_−m is the conjugate of g_m. A shift of
// half a pixel turns mode b ± jN by (−1)^j exp(iπb/N).
void RingSynthesis::fold(const Ring& ring) {
  const std::int64_t m_max = design_.m_max;
  const std::int64_t last = ring.size / 2;
  std::complex<double>* g = bins_.data();
  if (m_max < last) std::fill(g + m_max + 1, g + last + 1, 0);

  double sign = 1;
  for (std::int64_t wrap = ring.size; wrap - last <= m_max; wrap += ring.size) {
    if (ring.shifted) sign = -sign;
    for (std::int64_t b = std::max<std::int64_t>(wrap - m_max, 0); b <= last; ++b) {
      g[b] += sign * std::conj(g[wrap - b]);
    }
    for (std::int64_t b = 0; b <= std::min(last, m_max - wrap); ++b) g[b] += sign * g[wrap + b];
  }
  if (ring.shifted) {
    const std::complex<double>* turn = half_pixel_(2 * ring.size, last + 1);
    for (std::int64_t b = 0; b <= last; ++b) g[b] = times(g[b], turn[b]);
  }
}

void RingSynthesis::add_tail(const Row& row, const Ring& ring) {
  const std::int64_t last = ring.size / 2;
  draws_.clear();
  for (std::int64_t first = 0; first <= last; first += lane_count) {
    draws_.push_back({static_cast<std::uint32_t>(first), stream_of(NoiseUse::tail, row.ring),
                      static_cast<std::uint64_t>(row.sample)});
  }
  noise_.resize(std::max(noise_.size(), draws_.size()));
  draw_normals(design_.seed, draws_, noise_.data());

  for (std::size_t i = 0; i < draws_.size(); ++i) {
    const int first = static_cast<int>(draws_[i].index);
    const Lanes bin =
        each_lane([&](int lane) { return std::min(first + lane, static_cast<int>(last)); });
    Lanes variance = 0.5 * tail_.bin_variance(row.step, bin);
    // The first and the last bin are real, and have all their variance in that part.
    if (first == 0) variance[0] *= 2;
    if (last < first + lane_count) variance[static_cast<int>(last - first)] *= 2;
    const Lanes deviation = sqrt(variance);
    for (int lane = 0; lane < lane_count; ++lane) {
      bins_[first + lane] += deviation[lane] * std::complex(noise_[i].re[lane], noise_[i].im[lane]);
    }
  }
}

void RingSynthesis::apply_distribution(std::span<double> pixels) const {
  const double mean = design_.mean;
  if (design_.distribution == Distribution::lognormal) {
    const double half_variance = design_.spectrum.variance() / 2;
    for (double& value : pixels) value = mean * std::exp(value - half_variance);
  } else if (mean != 0) {
    for (double& value : pixels) value += mean;
  }
}

}  // namespace ringwalk
