#include "ringwalk/plan/ring_plan.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "ringwalk/kernels/lanes.hpp"

namespace ringwalk {

std::vector<RingPlan::Peak> RingPlan::unwalked_peaks() const {
  return peaks_above(static_cast<double>(m_max) + 0.5);
}

std::vector<RingPlan::Peak> RingPlan::peaks_above(double degree) const {
  std::vector<Peak> peaks;
  for (const WalkedPart& walk : walks) {
    for (const Summand& summand : walk.mixture.summands) {
      for (const auto root : summand.p.roots()) {
        const auto pole = std::sqrt(root + 0.25);
        const Peak peak{pole.real(), std::abs(pole.imag())};
        if (peak.degree >= degree && peak.half_width <= peak.degree / 2) peaks.push_back(peak);
      }
    }
  }
  return peaks;
}

double RingPlan::fit_error() const {
  double largest = 0;
  for (const WalkedPart& walk : walks) {
    largest = std::max(largest, walk.mixture.fit_error);
    for (const WalkedPart::Fit& fit : walk.higher_fits)
      largest = std::max(largest, fit.mixture.fit_error);
  }
  return largest;
}

std::int64_t RingPlan::lmax() const {
  return bands.empty() ? 0 : std::ranges::max_element(bands, {}, &BandPart::lmax)->lmax();
}

std::int64_t RingPlan::highest_mode(std::int64_t pair) const {
  return std::max(walks.empty() ? 0 : last_mode(pair), lmax());
}

std::int64_t RingPlan::pairs_of(std::int64_t m) const {
  if (last_modes.empty()) return std::ssize(ring_pairs);
  return std::ranges::upper_bound(last_modes, m, std::greater{}) - last_modes.begin();
}

std::int64_t RingPlan::strip_count() const { return m_max / lane_count + 1; }

std::int64_t RingPlan::strips_that_matter(const WalkedPart& part) const {
  if (!hidden || !hidden->is_cap()) return strip_count();
  // Mode m sees the degrees above m/sin θ, and this is ample for the variance from half that on.
  const auto variance_from = [&](std::int64_t m) {
    double sum = 0;
    for (double l = static_cast<double>(m) / (2 * std::sin(ring_pairs.front().theta)); l < 1e9;
         l *= 2)
      sum += l * l * part.mixture.power(l);
    return sum;
  };
  constexpr double negligible_share = 1e-24;
  std::int64_t strips = part.lmin / lane_count + 1;
  while (strips < strip_count() &&
         variance_from(strips * lane_count) > negligible_share * part.variance)
    strips *= 2;
  return std::min(strips, strip_count());
}

}  // namespace ringwalk
