#include "ringwalk/engine/rings/ring_synthesis.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ringwalk/kernels/lanes.hpp"
#include "ringwalk/kernels/product.hpp"

namespace ringwalk {

RingSynthesis::RingSynthesis(const RingPlan& plan)
    : plan_(plan),
      gathered_(plan.highest_mode() + lane_count),
      fft_(plan.grid.longest_circle(), plan.highest_mode()) {
  const long double first = plan.grid.rings()[0].first_longitude;
  if (first == 0) return;
  to_first_longitude_ = fftw::Array<std::complex<double>>(plan.highest_mode() + 1);
  for (std::int64_t m = 0; m <= plan.highest_mode(); ++m) {
    const auto degrees = static_cast<double>(std::fmod(m * first, 360.0L));
    to_first_longitude_[m] = std::polar(1.0, degrees / 180 * std::numbers::pi);
  }
}

void RingSynthesis::synthesise(const Block& block, std::int64_t own_row, double* pixels,
                               PendingCopy& copy) {
  const Row& row = block.own_rows()[own_row];
  const Ring& ring = plan_.grid.rings()[row.ring];
  std::complex<double>* modes = block.gather(own_row, gathered_.data());
  const std::int64_t highest = block.highest_mode();
  // With a spin, a pole has one value too, but its axes turn with the longitude.
  if (ring.on_pole() && plan_.field.spin(block.frame_of(row).component) == 0) {
    std::fill_n(pixels, ring.size, modes[0].real());
  } else {
    if (ring.first_longitude != 0) multiply_by(modes, to_first_longitude_.data(), highest + 1);
    fold(ring, modes, highest);
    fft_(ring.circle, modes, pixels, copy);
  }
}

// On N pixels, modes b + jN and b − jN are all bin b, and g_−m is the conjugate of g_m. A shift of
// half a pixel turns mode b ± jN by (−1)^j exp(iπb/N).
void RingSynthesis::fold(const Ring& ring, std::complex<double>* g, std::int64_t highest) {
  const std::int64_t last = ring.circle / 2;
  double sign = 1;
  for (std::int64_t wrap = ring.circle; wrap - last <= highest; wrap += ring.circle) {
    if (ring.shifted) sign = -sign;
    const std::int64_t first = std::max<std::int64_t>(wrap - highest, 0);
    add_falling(g + first, sign, g + wrap - first, last - first + 1);
    if (wrap <= highest) add_rising(g, sign, g + wrap, std::min(last, highest - wrap) + 1);
  }
  if (ring.shifted) {
    const std::int64_t count = std::min(last, highest) + 1;
    multiply_by(g, half_pixel_(2 * ring.circle, count), count);
  }
  g[0].imag(0);
  if (ring.circle % 2 == 0 && last <= highest) g[last].imag(0);
}

}  // namespace ringwalk
