#include "ringwalk/design/model.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ringwalk/error.hpp"
#include "ringwalk/spectrum/term.hpp"

namespace ringwalk {
namespace {

std::int64_t index_in(const SpectrumTerm& term, Channel channel) {
  return term.across_layers() ? channel.layer : channel.component;
}

double drawn_covariance(const NoiseName& noise, Channel a, Channel b) {
  if (noise.layers) return noise.layers->covariance(a.layer, b.layer);
  return a.layer == b.layer ? 1 : 0;
}

double drawn_power(const BandPart& part, Channel a, Channel b, std::int64_t l) {
  if (!part.factor) {
    const bool own = a.component == part.field && b.component == part.field;
    return own ? drawn_covariance(part.noise, a, b) * part.power[l] : 0;
  }
  const bool across = part.factor->across_layers;
  double sum = 0;
  for (const BandFactor::Entry& x : part.factor->rows[across ? a.layer : a.component]) {
    for (const BandFactor::Entry& y : part.factor->rows[across ? b.layer : b.component])
      sum += x.column == y.column ? 2 * x.deviations[l] * y.deviations[l] : 0;
  }
  return across ? sum : drawn_covariance(part.noise, a, b) * sum;
}

}  // namespace

double layer_covariance(const Design& design, const SpectrumTerm& term, std::int64_t i,
                        std::int64_t j) {
  if (!design.layers) return 1;
  return term.layering.amplitude(i) * term.layering.amplitude(j) *
         (term.across_layers() ? 1 : term.layering.correlation(i, j, design.layers->at));
}

double model_power(const Design& design, Channel a, Channel b, double l) {
  double sum = 0;
  for (const SpectrumTerm& term : design.spectrum.terms()) {
    sum += layer_covariance(design, term, a.layer, b.layer) *
           term.field_power(index_in(term, a), index_in(term, b), l);
  }
  return sum;
}

double implied_power(const Design& design, Channel a, Channel b, std::int64_t l) {
  double sum = 0;
  for (const WalkedPart& part : design.walks) {
    if (l >= part.lmin)
      sum += drawn_covariance(part.noise, a, b) * part.mixture.power(static_cast<double>(l));
  }
  for (const BandPart& part : design.bands)
    sum += l <= part.lmax() ? drawn_power(part, a, b, l) : 0;
  return sum;
}

double map_variance(const Design& design, Channel map) {
  double sum = 0;
  for (const SpectrumTerm& term : design.spectrum.terms()) {
    const double factor = layer_covariance(design, term, map.layer, map.layer);
    if (factor != 0) sum += factor * term.map_variance(index_in(term, map));
  }
  return sum;
}

double lognormal_median(const Design& design, Channel map) {
  return design.mean_of(map) * std::exp(-map_variance(design, map) / 2);
}

Channel loudest_map(const Design& design) {
  return std::ranges::max(design.channels(), {},
                          [&](Channel map) { return map_variance(design, map); });
}

double map_power(const Design& design, const SpectrumTerm& term, Channel map, double l) {
  return layer_covariance(design, term, map.layer, map.layer) *
         term.map_power(index_in(term, map), l);
}

std::vector<double> model_covariance(const Design& design, Channel a, Channel b,
                                     std::span<const double> angles) {
  if (!std::ranges::all_of(angles, [](double x) { return x >= 0 && x <= std::numbers::pi; }))
    throw InputError("an angular distance must lie between 0 and pi radians, or 180 degrees");
  std::vector<double> sum(angles.size());
  for (const SpectrumTerm& term : design.spectrum.terms()) {
    const double factor = layer_covariance(design, term, a.layer, b.layer);
    if (factor == 0) continue;
    const std::vector<double> own =
        term.map_covariance(index_in(term, a), index_in(term, b), angles);
    for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += factor * own[i];
  }
  return sum;
}

std::vector<double> band_envelope(const Design& design) {
  std::vector<double> envelope(design.lmax() + 1);
  const std::vector<SpectrumTerm>& terms = design.spectrum.terms();
  for (const Channel map : design.channels()) {
    const double variance = map_variance(design, map);
    for (std::int64_t l = 0; variance > 0 && l <= design.lmax(); ++l) {
      double power = 0;
      for (const SpectrumTerm& term : terms) {
        if (std::holds_alternative<Band>(term.shape))
          power += map_power(design, term, map, static_cast<double>(l));
      }
      envelope[l] = std::max(envelope[l], power / variance);
    }
  }
  return envelope;
}

}  // namespace ringwalk
