#include "ringwalk/plan/design.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ringwalk/error.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/model/covariance.hpp"
#include "ringwalk/plan/band_grid.hpp"
#include "ringwalk/plan/low_modes.hpp"
#include "ringwalk/plan/modes.hpp"
#include "ringwalk/plan/region.hpp"
#include "ringwalk/plan/thinning.hpp"

namespace ringwalk {
namespace {

using Notices = std::vector<std::string>;

int checked_noise_version(int version) {
  if (version == 1 || version == 2) return version;
  throw InputError("samples.noise_version",
                   fmt::format("samples.noise_version is {}; choose 1 or 2", version));
}

void check_modes(const RingPlan& plan) {
  const std::int64_t half_ring = plan.tail ? plan.grid.longest_circle() / 2 : 0;
  const std::int64_t least = std::max(half_ring, highest_walked_lmin(plan.field.spectrum));
  if (plan.m_max < least || plan.m_max > limits::m_max) {
    throw InputError(
        "modes.m_max",
        fmt::format("modes.m_max is {}; choose a value from {}{} to {}", plan.m_max, least,
                    least > half_ring ? " (lmin)" : (plan.tail ? " (half the longest ring)" : ""),
                    limits::m_max));
  }
}

// The tail takes the modes above m_max for smooth in m and short-lived in θ. A peak in C_l among
// them breaks both, and one that falls between two whole l would make the tail's integral diverge.
void refuse_sharp_peaks(const RingPlan& plan) {
  for (const auto [degree, half_width] : plan.unwalked_peaks()) {
    if (half_width < 0.25) {
      throw InputError("modes.m_max",
                       fmt::format("C_l has a sharp peak at l = {:.0f}, above m_max = {}; set "
                                   "modes.m_max to {:.0f} or more",
                                   degree, plan.m_max, std::ceil(1.5 * degree)));
    }
  }
}

void note_peaks(const RingPlan& plan, Notices& notices) {
  double highest_peak = 0;
  for (const RingPlan::Peak& peak : plan.unwalked_peaks())
    highest_peak = std::max(highest_peak, peak.degree);
  if (highest_peak > 0) {
    notices.push_back(
        fmt::format("C_l peaks near l = {:.0f}, above m_max = {}, where the tail is only "
                    "approximate; raise modes.m_max, or check with 'ringwalk verify'",
                    highest_peak, plan.m_max));
  }
}

void note_band_limit(const RingPlan& plan, Notices& notices) {
  const Grid& grid = plan.grid;
  const std::int64_t resolved = grid.kind() == Grid::Kind::healpix
                                    ? 3 * grid.longest_ring() / 4 - 1
                                    : std::min(grid.resolution() - 1, grid.longest_circle() / 2);
  if (plan.lmax() <= resolved) return;
  const Channel map = loudest_map(plan.field);
  double above = 0;
  for (const SpectrumTerm& term : plan.field.spectrum.terms()) {
    for (std::int64_t i = resolved + 1, last = term.lmax().value_or(0); i <= last; ++i) {
      const auto l = static_cast<double>(i);
      above += (2 * l + 1) / (4 * std::numbers::pi) * map_power(plan.field, term, map, l);
    }
  }
  if (above == 0) return;
  const double percent = 100 * above / map_variance(plan.field, map);
  notices.push_back(fmt::format(
      "lmax is {}, and the grid resolves degrees up to {}. The pixels are still exact samples, but "
      "the higher degrees, with {:.{}g}% of the variance, alias; set spectrum.lmax to drop them",
      plan.lmax(), resolved, percent, percent < 99 ? 2 : 3));
}

void note_short_rings(const RingPlan& plan, Notices& notices) {
  const Ring& shortest = *std::ranges::max_element(plan.grid.rings(), {}, [](const Ring& ring) {
    return ring.on_pole() ? -1 : std::abs(ring.latitude);
  });
  const double error = short_ring_error(plan, shortest);
  if (error <= allowed_short_ring_error) return;
  notices.push_back(
      fmt::format("with lmin and a range so near the ring spacing, the variance nearest the poles "
                  "may be off by {:.1g}%; use a whole spectrum.matern.nu, or a finer grid",
                  100 * error));
}

RingPlan plan_real_rings(const Field& field, const Grid& grid, const Options& options,
                         Notices& notices) {
  const int version = checked_noise_version(options.noise_version.value_or(1));
  const bool finite = std::isfinite(field.spectrum.variance());
  RingPlan plan{field, grid, version,
                options.m_max.value_or(resolution_m_max(field.spectrum, grid, version)),
                options.tail && finite};
  check_modes(plan);
  if (!finite && plan.ring_pairs.back().on_pole) {
    throw InputError("grid",
                     "a field of order 1 has no value at a pole; use a grid without the "
                     "poles, or raise the spectrum's order");
  }
  if (options.tail && !finite) {
    notices.push_back(
        fmt::format("a field of order 1 has no finite variance, so the tail is off "
                    "and the modes end at m_max = {}",
                    plan.m_max));
  }
  plan.walks = resolution_walks(plan);
  plan.bands = band_parts(field);
  if (plan.tail) {
    refuse_sharp_peaks(plan);
    if (const auto notice = raise_modes_for_close_rings(plan, options.m_max.has_value()))
      notices.push_back(*notice);
    note_peaks(plan, notices);
  }
  if (version > 1) thin_walks(plan);
  note_short_rings(plan, notices);
  note_band_limit(plan, notices);
  return plan;
}

RingPlan plan_hidden_rings(const Field& field, const HiddenGrid& hidden, const Options& options,
                           std::int64_t default_m_max) {
  return {field,
          hidden.grid(),
          checked_noise_version(options.noise_version.value_or(2)),
          options.m_max.value_or(default_m_max),
          options.tail,
          hidden};
}

RingPlan plan_hidden_walks(const Field& field, const WalkedRegion& region, const Options& options,
                           Notices& notices) {
  const HiddenGrid& hidden = region.hidden;
  if (!options.tail)
    throw InputError("modes.tail", "points need the tail for their variance; remove modes.tail");
  // The rings of a cap are short, and need no more modes than they have bins.
  RingPlan plan = plan_hidden_rings(
      field, hidden, options, std::max(hidden.nlon / 2, 4 * highest_walked_lmin(field.spectrum)));
  check_modes(plan);
  plan.walks = resolution_walks(plan);
  refuse_sharp_peaks(plan);
  note_peaks(plan, notices);
  const Mesh& mesh = *region.points.mesh();
  if (options.exact_centre
          ? *options.exact_centre
          : points_show_low_modes(plan, mesh.latitudes, mesh.longitudes, region.closest))
    mend_low_modes(plan);
  if (plan.noise_version > 1) thin_walks(plan);
  return plan;
}

RingPlan plan_hidden_bands(const Field& field, const Options& options) {
  constexpr std::int64_t unused_m_max = 2;  // as in the stored configs that a run may resume
  RingPlan plan = plan_hidden_rings(field, band_grid(band_envelope(field)), options, unused_m_max);
  plan.bands = band_parts(field);
  return plan;
}

}  // namespace

Design::Design(const Spectrum& spectrum, const Grid& grid, const Options& options) : grid_(grid) {
  const Field field(spectrum, options);
  notices_ = field.notices;
  if (!grid.mesh()) {
    plans_.push_back(plan_real_rings(field, grid, options, notices_));
    return;
  }
  check_within_region(grid, grid.mesh()->latitudes, grid.mesh()->longitudes);
  if (const auto notice = far_longitude_notice(*grid.mesh())) notices_.push_back(*notice);
  const std::vector<SpectrumTerm>& terms = field.spectrum.terms();
  if (!std::ranges::all_of(terms, &SpectrumTerm::is_band)) {
    const WalkedRegion region(field, grid);
    grid_ = region.points;
    default_region_ = !grid.region();
    plans_.push_back(plan_hidden_walks(field, region, options, notices_));
    if (region.notice) notices_.push_back(*region.notice);
    // Whoever gives both keys may count on one field at several sets of points.
    if (plans_[0].exact_centre && !options.exact_centre && grid.region() && grid.resolution_km()) {
      notices_.emplace_back(
          "with lmin, these points need modes.exact_centre, which is now on; set it to true for "
          "any other points that should get the same field");
    }
  }
  if (std::ranges::any_of(terms, &SpectrumTerm::is_band))
    plans_.push_back(plan_hidden_bands(field, options));
}

Design::Design(Grid grid, std::vector<RingPlan> plans)
    : grid_(std::move(grid)), plans_(std::move(plans)) {}

}  // namespace ringwalk
