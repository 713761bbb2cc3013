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

double short_ring_error(const RingPlan& plan, const Ring& ring) {
  double variance = 0;
  for (const WalkedPart& part : plan.walks) {
    if (part.summed_modes() == 0 || ring.on_pole()) continue;
    for (const auto& [shape, weight] : part.mixture.fine) {
      const double length = std::max(std::sqrt(shape.shift) * std::sin(ring.colatitude), 3.0);
      variance += 0.1 * weight * shape.variance() / (length * length);
    }
  }
  return variance == 0 ? 0 : variance / plan.field.spectrum.variance();
}

namespace {

// The variance that points get back rests on the covariance between hidden rings. At the pole, the
// sum loses that of the degrees beyond its end, and keeps that of the fine summands, which all
// other modes drop.
double covariance_error(const RingPlan& plan, const WalkedPart& part) {
  if (part.summed_modes() == 0) return 0;
  const double h = plan.hidden->spacing();
  return std::abs(unsummed_covariance(part, h, low_mode_degree(plan)) - fine_covariance(part, h));
}

// The largest that leaves the variance right, and the differences of points an angle apart. These
// bounds decide maps.
double harmless_in_variance(const Spectrum& spectrum) { return 1.3e-4 * spectrum.variance(); }
double harmless_in_differences(const Spectrum& spectrum, double angle) {
  return 0.025 * semivariance(spectrum, angle);
}

}  // namespace

bool points_show_low_modes(const RingPlan& plan, std::span<const double> latitudes,
                           std::span<const double> longitudes, std::optional<double> closest) {
  if (highest_walked_lmin(plan.field.spectrum) == 0 || latitudes.empty()) return false;
  const HiddenGrid& hidden = *plan.hidden;
  // Away from the pole each mode has 1/(πxθ) of degree x, and the error lies above this degree.
  const double degree =
      std::min(0.5 * static_cast<double>(low_mode_degree(plan)), 1 / hidden.spacing());
  const double for_variance = harmless_in_variance(plan.field.spectrum);
  const double for_differences =
      closest ? harmless_in_differences(plan.field.spectrum, *closest) : INFINITY;
  for (const WalkedPart& part : plan.walks) {
    const double at_pole = covariance_error(plan, part);
    if (at_pole <= std::min(for_variance, for_differences)) continue;
    const auto modes = static_cast<double>(2 * part.lmin - 1);
    for (std::size_t i = 0; i < latitudes.size(); ++i) {
      if (std::isnan(latitudes[i])) continue;
      const double ring = hidden.position(latitudes[i], longitudes[i]).ring;
      const double theta =
          std::min(ring, static_cast<double>(hidden.intervals) - ring) * hidden.spacing();
      const double error = at_pole * modes / std::max(modes, std::numbers::pi * degree * theta);
      // A point on a ring takes nothing from the others, and so has that ring's variance.
      const double offset = ring - std::floor(ring);
      if (error > for_differences || error * 4 * offset * (1 - offset) > for_variance) return true;
    }
  }
  return false;
}

void mend_low_modes(RingPlan& plan) {
  const double harmless =
      std::min(harmless_in_variance(plan.field.spectrum),
               harmless_in_differences(plan.field.spectrum, plan.hidden->spacing()));
  const auto resolution = static_cast<double>(plan.grid.resolution());
  for (std::size_t i = 0; i < plan.walks.size(); ++i) {
    WalkedPart& part = plan.walks[i];
    if (covariance_error(plan, part) <= harmless) continue;
    if (plan.hidden->is_cap() && resolution > most_polar_rings) {
      part.walks_low_modes = true;
    } else {
      part = walked_parts(plan.field, plan.noise_version, 2 * resolution, 4 * part.fine_degree)[i];
    }
  }
  plan.exact_centre = true;
}

}  // namespace ringwalk
