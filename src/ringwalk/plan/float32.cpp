#include "ringwalk/plan/float32.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "ringwalk/error.hpp"
#include "ringwalk/model/spectrum/term.hpp"
#include "ringwalk/plan/model.hpp"
#include "ringwalk/plan/roughness.hpp"

namespace ringwalk {
namespace {

using std::numbers::pi;
using Float = std::numeric_limits<float>;

// Of the Gaussian field. For order 1 it grows with the logarithm of m_max, which is taken as large.
double field_deviation(const Design& design, Channel map) {
  const double variance = map_variance(design, map);
  if (std::isfinite(variance)) return std::sqrt(variance);
  const SpectrumTerm& term = design.spectrum.terms()[0];
  return std::sqrt(layer_covariance(design, term, map.layer, map.layer) *
                   (term.power(0) + 16 * term.weight));
}

double typical_pixel(const Design& design, Channel map) {
  if (design.distribution == Distribution::lognormal) return lognormal_median(design, map);
  if (design.distribution == Distribution::logistic) return std::abs(design.mean_of(map));
  return std::abs(design.mean_of(map)) + field_deviation(design, map);
}

// Pixels lie within 40σ of the mean for all practical purposes, and exp(T − σ²/2) below e^50.
double largest_pixel(const Design& design, Channel map) {
  if (design.distribution != Distribution::lognormal) return 40 * typical_pixel(design, map);
  return design.mean_of(map) * std::exp(std::min(10 * field_deviation(design, map), 50.0));
}

// The rms error of rounding a typical pixel, as an error in the Gaussian field.
double rounding_error(const Design& design, Channel map) {
  const double pixel = typical_pixel(design, map);
  double slope = 1;
  if (design.distribution == Distribution::lognormal) slope = pixel;
  if (design.distribution == Distribution::logistic) slope = pixel / 2;
  return std::exp2(std::floor(std::log2(pixel))) * Float::epsilon() / std::sqrt(12.0) / slope;
}

// Between the closest rings, or the pixels of the longest ring if they are closer, in radians.
double closest_spacing(const Grid& grid) {
  if (grid.resolution_km()) return *grid.resolution_km() / earth_radius_km;
  if (grid.kind() == Grid::Kind::healpix || grid.kind() == Grid::Kind::points)
    return std::sqrt(4 * pi / std::max(static_cast<double>(grid.pixels()), 12.0));
  double spacing = 2 * pi / static_cast<double>(grid.longest_circle());
  for (const Neighbours& rings : neighbouring_rings(grid))
    spacing = std::min(spacing, rings.gap.angle);
  return spacing;
}

// Σ (2l+1)/4π C_l weight(k) over l ≥ 1, to a percent or so. It is summed, not taken from
// covariances, whose difference a large C_0 would round away in double precision too.
double weighted_variance(const Design& design, Channel map, auto&& weight) {
  double sum = 0;
  for (const SpectrumTerm& term : design.spectrum.terms()) {
    const std::optional<std::int64_t> lmax = term.lmax();
    std::int64_t last = design.tail ? 1'000'000'000'000 : std::max<std::int64_t>(design.m_max, 64);
    if (lmax) last = *lmax;
    for (std::int64_t first = 1, count = 1; first <= last; first += count) {
      if (!lmax) count = 1 + first / 128;
      const double l = static_cast<double>(2 * first + count - 1) / 2;
      sum += static_cast<double>(count) * (2 * l + 1) * map_power(design, term, map, l) *
             weight(l * (l + 1));
    }
  }
  return sum / (4 * pi);
}

std::string cause_and_cure(const Design& design, Channel map) {
  const bool by_mean = design.distribution != Distribution::gaussian ||
                       std::abs(design.mean_of(map)) > field_deviation(design, map);
  if (by_mean)
    return "field.mean takes up its digits; use float64, or store the field without its mean";
  return "the largest scales take up its digits; use float64, or drop them with spectrum.lmin";
}

}  // namespace

void check_float32_range(const Design& design) {
  const double forced = design.clip ? std::max((*design.clip)[0], -(*design.clip)[1]) : 0;
  if (forced > Float::max())
    throw InputError("field.clip", "field.clip lies beyond the range of float32; use float64");
  // Beside the others, a faint layer may be as good as 0.
  const Channel map = std::ranges::max(design.channels(), {},
                                       [&](Channel each) { return largest_pixel(design, each); });
  const double typical = typical_pixel(design, map);
  if (largest_pixel(design, map) > Float::max() || typical < 1e3 * Float::min()) {
    throw InputError("output.precision",
                     fmt::format("the range of float32 does not hold a field of size {:.2g}; use "
                                 "float64, or set spectrum.variance and field.mean",
                                 typical));
  }
}

void check_float32(const Design& design) {
  check_float32_range(design);
  const Channel map = loudest_map(design);
  // With l = 0 alone, it is from map to map that anything varies.
  const double within_map = std::sqrt(weighted_variance(design, map, [](double) { return 1; }));
  const double spread = within_map > 0 ? within_map : field_deviation(design, map);
  if (rounding_error(design, map) >= spread) {
    throw InputError("output.precision",
                     fmt::format("float32 would round the field away: it varies by {:.2g}, and "
                                 "rounding by {:.2g}, as {}",
                                 spread, rounding_error(design, map), cause_and_cure(design, map)));
  }
}

std::optional<std::string> float32_notice(const Design& design) {
  const Channel map = loudest_map(design);
  const double spacing = closest_spacing(design.grid);
  const double difference =
      std::sqrt(2 * weighted_variance(design, map, [&](double k) {
                  const double x = std::sqrt(k) * spacing;
                  return x < 1e-2 ? x * x / 4 : 1 - j0(x);  // 1 − P_l(cos spacing)
                }));
  const double share = rounding_error(design, map) / difference;
  if (difference == 0 || share <= 0.01) return std::nullopt;
  return fmt::format(
      "rounding to float32 is {:.{}f}% of the difference between neighbouring pixels, as {}",
      100 * share, share < 0.1 ? 1 : 0, cause_and_cure(design, map));
}

}  // namespace ringwalk
