#include "ringwalk/plan/float32.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>

#include "ringwalk/error.hpp"
#include "ringwalk/model/covariance.hpp"
#include "ringwalk/model/spectrum/term.hpp"
#include "ringwalk/plan/region.hpp"
#include "ringwalk/plan/roughness.hpp"

namespace ringwalk {
namespace {

using std::numbers::pi;
using Float = std::numeric_limits<float>;

// Of the Gaussian field. For order 1 it grows with the logarithm of m_max, which is taken as large.
double field_deviation(const Field& field, Channel map) {
  const double variance = map_variance(field, map);
  if (std::isfinite(variance)) return std::sqrt(variance);
  const SpectrumTerm& term = field.spectrum.terms()[0];
  return std::sqrt(layer_covariance(field, term, map.layer, map.layer) *
                   (term.power(0) + 16 * term.weight));
}

double typical_pixel(const Field& field, Channel map) {
  if (field.marginal(map).distribution == Distribution::lognormal)
    return lognormal_median(field, map);
  if (field.marginal(map).distribution == Distribution::logistic)
    return std::abs(field.marginal(map).mean);
  return std::abs(field.marginal(map).mean) + field_deviation(field, map);
}

// Pixels lie within 40σ of the mean for all practical purposes, and exp(T − σ²/2) below e^50.
double largest_pixel(const Field& field, Channel map) {
  if (field.marginal(map).distribution != Distribution::lognormal)
    return 40 * typical_pixel(field, map);
  return field.marginal(map).mean * std::exp(std::min(10 * field_deviation(field, map), 50.0));
}

// The rms error of rounding a typical pixel, as an error in the Gaussian field.
double rounding_error(const Field& field, Channel map) {
  const double pixel = typical_pixel(field, map);
  double slope = 1;
  if (field.marginal(map).distribution == Distribution::lognormal) slope = pixel;
  if (field.marginal(map).distribution == Distribution::logistic) slope = pixel / 2;
  return std::exp2(std::floor(std::log2(pixel))) * Float::epsilon() / std::sqrt(12.0) / slope;
}

// Between the closest rings, or the pixels of the longest ring if they are closer, in radians.
// Points are a walk's resolution apart, or else taken to be spread evenly over their region.
double closest_spacing(const Design& design) {
  const Grid& grid = design.grid();
  const bool listed = grid.mesh() && !grid.mesh()->latitudes.empty();
  if (grid.resolution_km() && (!listed || !design.plans().front().walks.empty()))
    return *grid.resolution_km() / earth_radius_km;
  if (listed) {
    if (const std::optional<Region> cap = cap_around(*grid.mesh()))
      return cap->radius_km / earth_radius_km * std::sqrt(pi / static_cast<double>(grid.pixels()));
  }
  if (grid.kind() == Grid::Kind::healpix || grid.mesh())
    return std::sqrt(4 * pi / std::max(static_cast<double>(grid.pixels()), 12.0));
  double spacing = 2 * pi / static_cast<double>(grid.longest_circle());
  for (const Neighbours& rings : neighbouring_rings(grid))
    spacing = std::min(spacing, rings.gap.angle);
  return spacing;
}

// For each channel, Σ (2l+1)/4π C_l weight(k) over l ≥ 1, to a percent or so. It is summed, not
// taken from covariances, whose difference a large C_0 would round away in double precision too.
std::vector<double> weighted_variances(const Design& design, auto&& weight) {
  const Field& field = design.field();
  const std::vector<Channel> maps = field.channels();
  const std::int64_t last_walked =
      design.plans().front().tail ? 1'000'000'000'000 : std::max<std::int64_t>(design.m_max(), 64);
  std::vector<double> sums(maps.size());
  for (const SpectrumTerm& term : field.spectrum.terms()) {
    std::vector<std::array<double, 2>> nodes;  // l, and the weight of C_l
    const std::int64_t last = term.lmax().value_or(last_walked);
    for (std::int64_t first = 1, count = 1; first <= last; first += count) {
      if (!term.is_band()) count = 1 + first / 128;
      const double l = static_cast<double>(2 * first + count - 1) / 2;
      nodes.push_back(
          {l, static_cast<double>(count) * (2 * l + 1) / (4 * pi) * weight(l * (l + 1))});
    }
    std::map<std::int64_t, double> known;  // layers often differ only by their amplitude
    for (std::size_t i = 0; i < maps.size(); ++i) {
      const auto [own, is_new] = known.try_emplace(term.index_of(maps[i]), 0);
      for (std::size_t j = 0; is_new && j < nodes.size(); ++j)
        own->second += nodes[j][1] * term.map_power(own->first, nodes[j][0]);
      sums[i] += layer_covariance(field, term, maps[i].layer, maps[i].layer) * own->second;
    }
  }
  return sums;
}

// The standard deviation within each channel's map. With l = 0 alone, it is from map to map that
// anything varies.
std::vector<double> spreads(const Design& design) {
  std::vector<double> all = weighted_variances(design, [](double) { return 1; });
  for (std::size_t i = 0; const Channel map : design.field().channels()) {
    all[i] = all[i] > 0 ? std::sqrt(all[i]) : field_deviation(design.field(), map);
    ++i;
  }
  return all;
}

std::string in_layer(const Field& field, Channel map) {
  return field.layers ? fmt::format(" in layer {}", map.layer) : "";
}

std::string cause_and_cure(const Field& field, Channel map) {
  const bool by_mean = field.marginal(map).distribution != Distribution::gaussian ||
                       std::abs(field.marginal(map).mean) > field_deviation(field, map);
  if (by_mean)
    return "field.mean takes up its digits; use float64, or store the field without its mean";
  return "the largest scales take up its digits; use float64, or drop them with spectrum.lmin";
}

}  // namespace

void check_float32_range(const Field& field) {
  for (const auto& [distribution, mean, clip] : field.marginals) {
    if (clip && std::max(clip->front(), -clip->back()) > Float::max())
      throw InputError("field.clip", "field.clip lies beyond the range of float32; use float64");
  }
  // Beside the others, a faint layer may be as good as 0.
  const Channel map = std::ranges::max(field.channels(), {},
                                       [&](Channel each) { return largest_pixel(field, each); });
  const double typical = typical_pixel(field, map);
  if (largest_pixel(field, map) > Float::max() || typical < 1e3 * Float::min()) {
    throw InputError("output.precision",
                     fmt::format("the range of float32 does not hold a field of size {:.2g}; use "
                                 "float64, or set spectrum.variance and field.mean",
                                 typical));
  }
}

void check_float32(const Design& design) {
  const Field& field = design.field();
  check_float32_range(field);
  const std::vector<double> spread = spreads(design);
  // Amplitudes often taper to nothing on purpose, so such layers get only a notice.
  const double faint = 0.01 * std::ranges::max(spread);
  for (std::size_t i = 0; const Channel map : field.channels()) {
    const double own = spread[i++];
    if (own < faint || rounding_error(field, map) < own) continue;
    throw InputError("output.precision",
                     fmt::format("float32 would round the field away{}: it varies by {:.2g}, and "
                                 "rounding by {:.2g}, as {}",
                                 in_layer(field, map), own, rounding_error(field, map),
                                 cause_and_cure(field, map)));
  }
}

std::optional<std::string> float32_notice(const Design& design) {
  const Field& field = design.field();
  const double spacing = closest_spacing(design);
  const std::vector<double> semivariances = weighted_variances(design, [&](double k) {
    const double x = std::sqrt(k) * spacing;
    return x < 1e-2 ? x * x / 4 : 1 - j0(x);  // 1 − P_l(cos spacing)
  });
  Channel worst;
  double share = 0;
  for (std::size_t i = 0; const Channel map : field.channels()) {
    const double difference = std::sqrt(2 * semivariances[i++]);
    if (difference == 0 || rounding_error(field, map) <= share * difference) continue;
    worst = map;
    share = rounding_error(field, map) / difference;
  }
  if (share <= 0.01) return std::nullopt;
  return fmt::format(
      "rounding to float32 is {:.{}f}% of the difference between neighbouring pixels{}, as {}",
      100 * share, share < 0.1 ? 1 : 0, in_layer(field, worst), cause_and_cure(field, worst));
}

}  // namespace ringwalk
