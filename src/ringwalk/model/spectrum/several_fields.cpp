// The factories and the modifiers of a Spectrum that concern layers and components.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "ringwalk/limits.hpp"
#include "ringwalk/model/spectrum/band.hpp"
#include "ringwalk/model/spectrum/checks.hpp"
#include "ringwalk/model/spectrum/factor.hpp"
#include "ringwalk/spectrum.hpp"

namespace ringwalk {
namespace {

// It acts on the parts that have none yet, and a cross spectrum has its own.
std::vector<SpectrumTerm> correlated(std::vector<SpectrumTerm> terms, Layering given) {
  for (SpectrumTerm& term : terms) {
    if (term.layering.kind != Layering::Kind::independent || term.across_layers()) continue;
    given.amplitudes = term.layering.amplitudes;
    term.layering = given;
  }
  return terms;
}

Layering over_length(Layering::Kind kind, double length) {
  if (!(length > 0 && std::isfinite(length))) {
    refuse_setting("spectrum.layer_correlation",
                   fmt::format("has a length of {}; give a positive one, or leave the key out for "
                               "independent layers",
                               length));
  }
  return {kind, length};
}

// The margin admits a matrix that was computed in single precision.
void check_correlations(const std::vector<std::vector<double>>& matrix) {
  const std::string key = "spectrum.layer_correlation";
  if (std::ssize(matrix) > limits::layers)
    refuse_setting(key, fmt::format("has {} rows; the limit is {}", matrix.size(), limits::layers));
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    if (matrix[i].size() != matrix.size()) {
      refuse_setting(key, fmt::format("has {} rows, and {} values in row {}; it must be square",
                                      matrix.size(), matrix[i].size(), i));
    }
    if (!(std::abs(matrix[i][i] - 1) <= 1e-6)) {
      refuse_setting(key, fmt::format("has {} on its diagonal, in row {}; give correlations here, "
                                      "and the standard deviations as layer_amplitudes",
                                      matrix[i][i], i));
    }
    for (std::size_t j = 0; j < i; ++j) {
      if (std::abs(matrix[i][j] - matrix[j][i]) <= 1e-6) continue;
      refuse_setting(key, fmt::format("has {0} in row {2}, column {3}, and {1} in row {3}, column "
                                      "{2}; it must be finite and symmetric",
                                      matrix[i][j], matrix[j][i], i, j));
    }
  }
}

void make_valid(std::vector<std::vector<double>>& matrix) {
  const Layering given{Layering::Kind::matrix, 0, matrix};
  const std::int64_t n = std::ssize(matrix);
  std::vector<double> entries(n * n);
  for (std::int64_t i = 0; i < n * n; ++i) entries[i] = given.correlation(i / n, i % n, {});
  const std::optional<double> scale = validating_scale(std::move(entries), n);
  if (!scale) {
    refuse_setting("spectrum.layer_correlation",
                   "has a negative eigenvalue, so no layers can have these correlations; weaken "
                   "them, or if the matrix is nearly singular, give it with more digits");
  }
  for (std::int64_t i = 0; i < n * n; ++i) matrix[i / n][i % n] *= i / n == i % n ? 1 : *scale;
}

// From the spectra of T, E and B of one or more layers.
SpectrumTerm sky_term(const std::string& key, std::vector<std::vector<double>> spectra,
                      PairOrder order, Convention convention, bool repair) {
  const std::int64_t n = fields_of_pairs(key, std::ssize(spectra));
  for (std::int64_t i = 0; i < n; ++i) {
    for (std::int64_t j = i; j < n; ++j) {
      if (i % 3 == 0 && j % 3 == 0) continue;
      std::vector<double>& spectrum = spectra[pair_place(i, j, n, order)];
      std::fill_n(spectrum.begin(), std::min<std::size_t>(spectrum.size(), 2),
                  0);  // spin 2 starts at l = 2
    }
  }
  PairSpectra pairs(key, std::move(spectra), order, 3);
  pairs.make_valid(key, repair);
  SpectrumTerm term = band_term(std::move(pairs));
  term.components = {Components::Kind::polarised, convention};
  return term;
}

}  // namespace

Spectrum Spectrum::cross(std::vector<std::vector<double>> spectra, PairOrder order, bool repair) {
  const std::string key = "spectrum.cross";
  PairSpectra pairs(key, std::move(spectra), order);
  pairs.make_valid(key, repair);
  SpectrumTerm term = band_term(std::move(pairs));
  term.repair = repair;
  return Spectrum(within_limits(key, {std::move(term)}));
}

Spectrum Spectrum::polarised(std::vector<std::vector<double>> spectra, Convention convention,
                             bool repair) {
  const std::string key = "spectrum.polarised";
  if (spectra.size() > 6)
    refuse_setting(key, "has more than six spectra; give TT, EE, BB, TE, EB and TB");
  spectra.resize(6);
  return Spectrum(within_limits(
      key, {sky_term(key, std::move(spectra), PairOrder::diagonals, convention, repair)}));
}

Spectrum Spectrum::cross_polarised(std::vector<std::vector<double>> spectra, PairOrder order,
                                   std::string_view fields, Convention convention, bool repair) {
  const std::string key = "spectrum.cross";
  constexpr std::string_view all = "TEB";
  constexpr std::array<std::string_view, 7> choices{"T", "E", "B", "TE", "TB", "EB", all};
  if (std::ranges::count(choices, fields) == 0)
    refuse_setting(key + ".components", "needs any of T, E and B, each once and in that order");
  const std::int64_t given = fields_of_pairs(key, std::ssize(spectra));
  const std::int64_t listed = std::ssize(fields);
  if (given % listed != 0 || 3 * given / listed > limits::cross_layers) {
    refuse_setting(
        key,
        fmt::format("has a matrix of {0} x {0}; give it {1} rows for each layer, as components "
                    "lists, and at most {2} layers",
                    given, listed, limits::cross_layers / 3));
  }
  const std::int64_t n = 3 * given / listed;
  const auto row_of = [&](std::int64_t i) {
    return 3 * (i / listed) + static_cast<std::int64_t>(all.find(fields[i % listed]));
  };
  std::vector<std::vector<double>> full(n * (n + 1) / 2);
  for (std::int64_t i = 0; i < given; ++i) {
    for (std::int64_t j = i; j < given; ++j)
      full[pair_place(row_of(i), row_of(j), n, order)] =
          std::move(spectra[pair_place(i, j, given, order)]);
  }
  SpectrumTerm term = sky_term(key, std::move(full), order, convention, repair);
  term.ties_skies = true;
  return Spectrum(within_limits(key, {std::move(term)}));
}

Spectrum Spectrum::winds(const std::optional<Spectrum>& stream_function,
                         const std::optional<Spectrum>& velocity_potential, double radius_km) {
  const std::string key = "spectrum.winds";
  if (!stream_function && !velocity_potential)
    refuse_setting(key, "needs a stream_function, a velocity_potential or both");
  if (!(radius_km >= 1e-30 && radius_km <= 1e30))
    refuse_setting(key,
                   fmt::format("has a radius of {} km; keep it from 1e-30 to 1e30", radius_km));
  std::vector<SpectrumTerm> terms;
  for (std::int64_t field = 0; field < 2; ++field) {
    const std::optional<Spectrum>& potential = field == 0 ? stream_function : velocity_potential;
    if (!potential) continue;
    for (SpectrumTerm term : potential->all_terms()) {
      if (term.components.kind != Components::Kind::scalar || term.pairs)
        refuse_setting(key, "takes scalar spectra, not cross, polarised or winds");
      term.components = {Components::Kind::winds, Convention::cosmo, 1000 * radius_km};
      term.field = field;
      terms.push_back(std::move(term));
    }
  }
  return sum({Spectrum(std::move(terms))});
}

Spectrum Spectrum::with_exponential_layers(double length) const {
  return Spectrum(correlated(all_terms(), over_length(Layering::Kind::exponential, length)));
}

Spectrum Spectrum::with_gaussian_layers(double length) const {
  return Spectrum(correlated(all_terms(), over_length(Layering::Kind::gaussian, length)));
}

Spectrum Spectrum::with_layer_correlation(std::vector<std::vector<double>> matrix) const {
  check_correlations(matrix);
  make_valid(matrix);
  return Spectrum(correlated(all_terms(), {Layering::Kind::matrix, 0, std::move(matrix)}));
}

Spectrum Spectrum::with_layer_amplitudes(const std::vector<double>& amplitudes) const {
  const std::string key = "spectrum.layer_amplitudes";
  if (amplitudes.empty()) refuse_setting(key, "has no values; give one for each layer");
  std::vector<SpectrumTerm> changed = all_terms();
  for (SpectrumTerm& term : changed) {
    std::vector<double>& own = term.layering.amplitudes;
    if (own.empty()) own.assign(amplitudes.size(), 1);
    if (own.size() != amplitudes.size()) {
      refuse_setting(key, fmt::format("has {} values on a sum, and {} on a part; give one for each "
                                      "layer",
                                      amplitudes.size(), own.size()));
    }
    for (std::size_t i = 0; i < own.size(); ++i) {
      own[i] *= amplitudes[i];
      if (std::abs(own[i]) <= limits::largest_amplitude) continue;
      refuse_setting(key, fmt::format("is {} for layer {}; keep it within +-{:g}", own[i], i,
                                      limits::largest_amplitude));
    }
  }
  return Spectrum(std::move(changed));
}

}  // namespace ringwalk
