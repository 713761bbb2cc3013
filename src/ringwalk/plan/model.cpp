#include "ringwalk/plan/model.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "ringwalk/model/spectrum/checks.hpp"
#include "ringwalk/model/spectrum/term.hpp"

namespace ringwalk {
namespace {

std::int64_t index_in(const SpectrumTerm& term, Channel channel) {
  return term.across_layers() ? channel.layer : channel.component;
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
  const ChannelPair pair{a, b};
  return model_covariances(design, {&pair, 1}, angles)[0];
}

std::vector<std::vector<double>> model_covariances(const Design& design,
                                                   std::span<const ChannelPair> pairs,
                                                   std::span<const double> angles) {
  check_angles(angles);
  std::vector sums(pairs.size(), std::vector<double>(angles.size()));
  for (const SpectrumTerm& term : design.spectrum.terms()) {
    std::map<std::pair<std::int64_t, std::int64_t>, std::vector<double>> known;
    for (std::size_t p = 0; p < pairs.size(); ++p) {
      const auto [a, b] = pairs[p];
      const double factor = layer_covariance(design, term, a.layer, b.layer);
      if (factor == 0) continue;
      std::vector<double>& own = known[{index_in(term, a), index_in(term, b)}];
      if (own.empty()) own = term.map_covariance(index_in(term, a), index_in(term, b), angles);
      for (std::size_t i = 0; i < own.size(); ++i) sums[p][i] += factor * own[i];
    }
  }
  return sums;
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
