#include "ringwalk/model/covariance.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "ringwalk/model/spectrum/checks.hpp"
#include "ringwalk/model/spectrum/term.hpp"

namespace ringwalk {

double layer_covariance(const Field& field, const SpectrumTerm& term, std::int64_t i,
                        std::int64_t j) {
  if (!field.layers) return 1;
  return term.layering.amplitude(i) * term.layering.amplitude(j) *
         (term.across_layers() ? 1 : term.layering.correlation(i, j, field.layers->at));
}

double model_power(const Field& field, Channel a, Channel b, double l) {
  double sum = 0;
  for (const SpectrumTerm& term : field.spectrum.terms()) {
    sum += layer_covariance(field, term, a.layer, b.layer) *
           term.field_power(term.index_of(a), term.index_of(b), l);
  }
  return sum;
}

double map_variance(const Field& field, Channel map) {
  double sum = 0;
  for (const SpectrumTerm& term : field.spectrum.terms()) {
    const double factor = layer_covariance(field, term, map.layer, map.layer);
    if (factor != 0) sum += factor * term.map_variance(term.index_of(map));
  }
  return sum;
}

double lognormal_median(const Field& field, Channel map) {
  return field.marginal(map).mean * std::exp(-map_variance(field, map) / 2);
}

Channel loudest_map(const Field& field) {
  return std::ranges::max(field.channels(), {},
                          [&](Channel map) { return map_variance(field, map); });
}

double map_power(const Field& field, const SpectrumTerm& term, Channel map, double l) {
  return layer_covariance(field, term, map.layer, map.layer) *
         term.map_power(term.index_of(map), l);
}

std::vector<double> model_covariance(const Field& field, Channel a, Channel b,
                                     std::span<const double> angles) {
  const ChannelPair pair{a, b};
  return model_covariances(field, {&pair, 1}, angles)[0];
}

std::vector<std::vector<double>> model_covariances(const Field& field,
                                                   std::span<const ChannelPair> pairs,
                                                   std::span<const double> angles) {
  check_angles(angles);
  std::vector sums(pairs.size(), std::vector<double>(angles.size()));
  for (const SpectrumTerm& term : field.spectrum.terms()) {
    std::map<std::pair<std::int64_t, std::int64_t>, std::vector<double>> known;
    for (std::size_t p = 0; p < pairs.size(); ++p) {
      const auto [a, b] = pairs[p];
      const double factor = layer_covariance(field, term, a.layer, b.layer);
      if (factor == 0) continue;
      std::vector<double>& own = known[{term.index_of(a), term.index_of(b)}];
      if (own.empty()) own = term.map_covariance(term.index_of(a), term.index_of(b), angles);
      for (std::size_t i = 0; i < own.size(); ++i) sums[p][i] += factor * own[i];
    }
  }
  return sums;
}

}  // namespace ringwalk
