#include "ringwalk/plan/design.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "ringwalk/error.hpp"
#include "ringwalk/kernels/lanes.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/model/spectrum/term.hpp"
#include "ringwalk/plan/band_grid.hpp"
#include "ringwalk/plan/fade.hpp"
#include "ringwalk/plan/layers.hpp"
#include "ringwalk/plan/model.hpp"
#include "ringwalk/plan/modes.hpp"
#include "ringwalk/plan/thinning.hpp"

namespace ringwalk {
namespace {

int checked_noise_version(int version) {
  if (version == 1 || version == 2) return version;
  throw InputError("samples.noise_version",
                   fmt::format("samples.noise_version is {}; choose 1 or 2", version));
}

void check_modes(const Design& design) {
  const std::int64_t half_ring = design.tail ? design.grid.longest_circle() / 2 : 0;
  const std::int64_t least = std::max(half_ring, highest_walked_lmin(design.spectrum));
  if (design.m_max < least || design.m_max > limits::m_max) {
    throw InputError(
        "modes.m_max",
        fmt::format("modes.m_max is {}; choose a value from {}{} to {}", design.m_max, least,
                    least > half_ring ? " (lmin)" : (design.tail ? " (half the longest ring)" : ""),
                    limits::m_max));
  }
}

void check_lognormal(const Design& design, Channel map) {
  const double variance = map_variance(design, map);
  if (!std::isfinite(variance)) {
    throw InputError(
        "field.distribution",
        "a lognormal field needs a finite variance; raise the spectrum's order above 1");
  }
  if (lognormal_median(design, map) < limits::smallest_median) {
    throw InputError("field.distribution",
                     fmt::format("a lognormal field of variance {:.3g} and mean {:.3g} is all but "
                                 "zero almost everywhere; set spectrum.variance, which is that of "
                                 "its logarithm",
                                 variance, design.mean_of(map)));
  }
}

void check_mean(const Design& design, double mean) {
  if (!(std::abs(mean) <= limits::largest_mean)) {
    throw InputError("field.mean", fmt::format("field.mean is {}; keep it within +-{:g}", mean,
                                               limits::largest_mean));
  }
  if (design.distribution == Distribution::lognormal && mean <= 0)
    throw InputError("field.mean", "field.mean of a lognormal field must be positive");
  if (design.distribution == Distribution::logistic && mean == 0) {
    throw InputError("field.mean", "field.mean of a logistic field is its scale, and cannot be 0");
  }
  if (design.spin(0) > 0 && mean != 0) {
    throw InputError("field.mean",
                     "field.mean does not go with winds, as no wind blows alike all over a sphere; "
                     "remove it");
  }
}

void check_field(const Design& design) {
  if (!design.components.empty() && design.distribution != Distribution::gaussian) {
    throw InputError("field.distribution",
                     "field.distribution must be gaussian for polarised and winds, whose "
                     "components would not turn with their axes otherwise");
  }
  const std::int64_t means = std::ssize(design.layer_means);
  if (means > 0 && (!design.layers || means != design.layers->count)) {
    throw InputError("field.mean", fmt::format("field.mean has {} values for {} layers; give one "
                                               "number, or one for each layer",
                                               means, design.layers ? design.layers->count : 0));
  }
  if (means == 0) check_mean(design, design.mean);
  for (const double mean : design.layer_means) check_mean(design, mean);
  if (design.clip && !((*design.clip)[0] < (*design.clip)[1])) {
    throw InputError("field.clip", "field.clip needs two numbers, the lower one first");
  }
  if (design.step_hours && !(*design.step_hours > 0 && std::isfinite(*design.step_hours))) {
    throw InputError("time.step_hours",
                     fmt::format("time.step_hours is {}; it must be positive", *design.step_hours));
  }
  if (!std::isfinite(design.spectrum.variance()) && design.steps.back().on_pole) {
    throw InputError("grid",
                     "a field of order 1 has no value at a pole; use a grid without the "
                     "poles, or raise the spectrum's order");
  }
}

// The tail takes the modes above m_max for smooth in m and short-lived in θ. A peak in C_l among
// them breaks both, and one that falls between two whole l would make the tail's integral diverge.
void refuse_sharp_peaks(const Design& design) {
  for (const auto [degree, half_width] : design.unwalked_peaks()) {
    if (half_width < 0.25) {
      throw InputError("modes.m_max",
                       fmt::format("C_l has a sharp peak at l = {:.0f}, above m_max = {}; set "
                                   "modes.m_max to {:.0f} or more",
                                   degree, design.m_max, std::ceil(1.5 * degree)));
    }
  }
}

void note_peaks(Design& design) {
  double highest_peak = 0;
  for (const Design::Peak& peak : design.unwalked_peaks())
    highest_peak = std::max(highest_peak, peak.degree);
  if (highest_peak > 0) {
    design.notices.push_back(
        fmt::format("C_l peaks near l = {:.0f}, above m_max = {}, where the tail is only "
                    "approximate; raise modes.m_max, or check with 'ringwalk verify'",
                    highest_peak, design.m_max));
  }
}

void note_band_limit(Design& design) {
  const Grid& grid = design.grid;
  const std::int64_t resolved = grid.kind() == Grid::Kind::healpix
                                    ? 3 * grid.longest_ring() / 4 - 1
                                    : std::min(grid.resolution() - 1, grid.longest_circle() / 2);
  if (design.lmax() <= resolved) return;
  const Channel map = loudest_map(design);
  double above = 0;
  for (const SpectrumTerm& term : design.spectrum.terms()) {
    for (std::int64_t i = resolved + 1, last = term.lmax().value_or(0); i <= last; ++i) {
      const auto l = static_cast<double>(i);
      above += (2 * l + 1) / (4 * std::numbers::pi) * map_power(design, term, map, l);
    }
  }
  if (above == 0) return;
  const double percent = 100 * above / map_variance(design, map);
  design.notices.push_back(fmt::format(
      "lmax is {}, and the grid resolves degrees up to {}. The pixels are still exact samples, but "
      "the higher degrees, with {:.{}g}% of the variance, alias; set spectrum.lmax to drop them",
      design.lmax(), resolved, percent, percent < 99 ? 2 : 3));
}

// The rings of a cap are short, and need no more modes than they have bins.
std::int64_t hidden_m_max(const Spectrum& spectrum, const Grid& rings) {
  return std::max(rings.longest_circle() / 2, 4 * highest_walked_lmin(spectrum));
}

// So far `grid` has been the walks' hidden rings.
void take_points(Design& design) {
  if (!design.tail && !design.walks.empty())
    throw InputError("modes.tail", "points need the tail for their variance; remove modes.tail");
  design.grid = design.points->grid;
  if (!design.bands.empty()) design.points->bands = band_grid(band_envelope(design));
  design.notices.insert(design.notices.end(), design.points->notices.begin(),
                        design.points->notices.end());
}

}  // namespace

Design::Design(Spectrum model, Grid pixels, const Options& options)
    : spectrum(std::move(model)),
      points(pixels.mesh() ? std::optional(PointDesign(spectrum, pixels)) : std::nullopt),
      grid(points ? points->rings() : std::move(pixels)),  // until take_points
      seed(options.seed),
      noise_version(checked_noise_version(options.noise_version.value_or(points ? 2 : 1))),
      m_max(options.m_max.value_or(points ? hidden_m_max(spectrum, grid)
                                          : resolution_m_max(spectrum, grid, noise_version))),
      tail(options.tail && std::isfinite(spectrum.variance())),
      distribution(options.distribution),
      mean(options.mean.value_or(distribution == Distribution::gaussian ? 0 : 1)),
      layer_means(options.layer_means),
      clip(options.clip),
      step_hours(options.step_hours),
      layers(options.layers),
      components(spectrum.components().names()),
      steps(walk_steps(grid)) {
  check_modes(*this);
  settle_layers(*this);
  check_field(*this);
  if (options.spectrum_of_field && distribution != Distribution::gaussian)
    solve_for_logarithms(*this);
  if (distribution == Distribution::lognormal) {
    for (const Channel map : channels()) check_lognormal(*this, map);
  }
  if (options.tail && !tail) {
    notices.push_back(
        fmt::format("a field of order 1 has no finite variance, so the tail is off "
                    "and the modes end at m_max = {}",
                    m_max));
  }
  walks = resolution_walks(*this);
  bands = band_parts(spectrum, step_hours);
  if (tail) {
    refuse_sharp_peaks(*this);
    if (!points) suit_uneven_rings(*this, options.m_max.has_value());
    note_peaks(*this);
  }
  if (noise_version > 1) thin_walks(*this);
  if (points) {
    take_points(*this);
  } else {
    note_band_limit(*this);
  }
}

std::int64_t Design::maps_per_step() const {
  return layer_count() * std::max<std::int64_t>(std::ssize(components), 1);
}

std::vector<Channel> Design::channels() const {
  const std::int64_t per_layer = maps_per_step() / layer_count();
  std::vector<Channel> all(maps_per_step());
  for (std::int64_t i = 0; i < maps_per_step(); ++i) all[i] = {i / per_layer, i % per_layer};
  return all;
}

int Design::spin(std::int64_t component) const {
  return spectrum.components().rule(component).spin;
}

double Design::mean_of(Channel map) const {
  if (map.component > 0) return 0;
  return layer_means.empty() ? mean : layer_means[map.layer];
}

void Design::make_raw() {
  distribution = Distribution::gaussian;
  mean = 0;
  layer_means.clear();
  clip.reset();
}

std::vector<Design::Peak> Design::unwalked_peaks() const {
  return peaks_above(static_cast<double>(m_max) + 0.5);
}

std::vector<Design::Peak> Design::peaks_above(double degree) const {
  std::vector<Peak> peaks;
  for (const WalkedPart& walk : walks) {
    for (const Component& component : walk.mixture.components) {
      for (const auto root : component.p.roots()) {
        const auto pole = std::sqrt(root + 0.25);
        const Peak peak{pole.real(), std::abs(pole.imag())};
        if (peak.degree >= degree && peak.half_width <= peak.degree / 2) peaks.push_back(peak);
      }
    }
  }
  return peaks;
}

double Design::fit_error() const {
  double largest = 0;
  for (const WalkedPart& walk : walks) {
    largest = std::max(largest, walk.mixture.fit_error);
    for (const WalkedPart::Fit& fit : walk.higher_fits)
      largest = std::max(largest, fit.mixture.fit_error);
  }
  return largest;
}

std::int64_t Design::lmax() const {
  return bands.empty() ? 0 : std::ranges::max_element(bands, {}, &BandPart::lmax)->lmax();
}

std::int64_t Design::highest_mode(std::int64_t step) const {
  return std::max(walks.empty() ? 0 : last_mode(step), lmax());
}

std::int64_t Design::steps_of(std::int64_t m) const {
  if (last_modes.empty()) return std::ssize(steps);
  return std::ranges::upper_bound(last_modes, m, std::greater{}) - last_modes.begin();
}

std::int64_t Design::strip_count() const { return m_max / lane_count + 1; }

std::int64_t Design::low_mode_degree() const { return low_mode_degree_at(*this, m_max); }

BandPart Design::low_modes(const WalkedPart& part) const {
  BandPart band{std::vector<double>(low_mode_degree() + 1), part.noise};
  band.noise.kind = NoiseName::Kind::low_modes;
  const Fade fade(band.lmax());
  for (std::int64_t degree = part.lmin; degree <= band.lmax(); ++degree) {
    const auto l = static_cast<double>(degree);
    band.power[degree] = (1 - fade.left(l + 0.5)) * part.mixture.power(l);
  }
  return band;
}

}  // namespace ringwalk
