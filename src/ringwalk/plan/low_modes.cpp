#include "ringwalk/plan/low_modes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ringwalk/plan/fade.hpp"
#include "ringwalk/plan/roughness.hpp"

namespace ringwalk {

// Near a pole, the sum suits a spacing down to that of a global grid with so many rings.
constexpr double most_polar_rings = 8192;

std::int64_t highest_walked_lmin(const Spectrum& spectrum) {
  std::int64_t highest = 0;
  for (const SpectrumTerm& term : spectrum.terms()) {
    if (!term.is_band()) highest = std::max(highest, term.lmin);
  }
  return highest;
}

std::int64_t low_mode_degree(const RingPlan& plan, std::optional<std::int64_t> other_m_max) {
  const std::int64_t m_max = other_m_max.value_or(plan.m_max);
  const std::int64_t lmin = highest_walked_lmin(plan.field.spectrum);
  if (lmin == 0) return 0;
  std::int64_t rings = std::min(plan.grid.resolution(), m_max);
  // Near a pole the low modes are the whole field, and close rings there need no high m_max. Those
  // that stand out from the list get a margin, as no other error would hide theirs.
  if (plan.grid.kind() == Grid::Kind::rings) {
    for (const Neighbours& pair : neighbouring_rings(plan.grid)) {
      if (pair.gap.sine >= 0.25) continue;
      const double own = std::numbers::pi / pair.gap.angle;
      const double margin = own > 2 * static_cast<double>(plan.grid.resolution()) ? 4 : 1;
      rings = std::max<std::int64_t>(rings, std::llround(std::min(margin * own, most_polar_rings)));
    }
  }
  return 8 * std::max({rings, m_max / 2, 4 * lmin, std::int64_t{32}});
}

BandPart low_mode_band(const RingPlan& plan, const WalkedPart& part) {
  BandPart band{std::vector<double>(low_mode_degree(plan) + 1), part.noise};
  band.noise.kind = NoiseName::Kind::low_modes;
  const Fade fade(band.lmax());
  for (std::int64_t degree = part.lmin; degree <= band.lmax(); ++degree) {
    const auto l = static_cast<double>(degree);
    band.power[degree] = (1 - fade.left(l + 0.5)) * part.mixture.power(l);
  }
  return band;
}

// The variance that points get back rests on the covariance between hidden rings. The sum loses
// that of the degrees beyond its end, and keeps that of the fine summands, which all other modes
// drop. Beyond either bound, some points near the pole are wrong. The bounds decide maps.
void mend_low_modes_at_pole(RingPlan& plan) {
  const Spectrum& spectrum = plan.field.spectrum;
  if (highest_walked_lmin(spectrum) == 0) return;
  const double h = plan.hidden->spacing();
  const double harmless = std::min(0.05 * semivariance(spectrum, h), 1.3e-4 * spectrum.variance());
  const auto resolution = static_cast<double>(plan.grid.resolution());
  for (std::size_t i = 0; i < plan.walks.size(); ++i) {
    WalkedPart& part = plan.walks[i];
    if (part.lmin == 0 || std::abs(unsummed_covariance(part, h, low_mode_degree(plan)) -
                                   fine_covariance(part, h)) <= harmless)
      continue;
    if (plan.hidden->is_cap() && resolution > most_polar_rings) {
      part.walks_low_modes = true;
    } else {
      part = walked_parts(plan.field, plan.noise_version, 2 * resolution, 4 * part.fine_degree)[i];
    }
  }
}

}  // namespace ringwalk
