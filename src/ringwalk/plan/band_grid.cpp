#include "ringwalk/plan/band_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ringwalk/error.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/model/covariance.hpp"
#include "ringwalk/model/spectrum/lapack.hpp"
#include "ringwalk/model/spectrum/term.hpp"

namespace ringwalk {
namespace {

// These figures decide maps. The two directions add in quadrature, and the worst of many millions
// of points is off by six times the rms, which so stays below 1e-7.
constexpr double allowed_miss = 1e-8;
constexpr std::int64_t most_bins = 256;
constexpr std::int64_t fewest_bins = 24;  // so that no stencil has more taps than there are waves
constexpr std::int64_t longest_cheap_ring = 1024;

// Of the nodes, from the middle of the stencil.
double node_offset(int tap, int taps) { return tap - (taps - 1) / 2.0; }

// Least squares. Both matrices are (row, column), and the first rows of `right` become the answer.
void solve_least_squares(std::vector<double> left, int columns, std::vector<double>& right) {
  const auto rows = static_cast<int>(left.size()) / columns;
  const auto sides = static_cast<int>(right.size()) / rows;
  if (LAPACKE_dgels(LAPACK_ROW_MAJOR, 'N', rows, columns, sides, left.data(), columns, right.data(),
                    sides) != 0)
    throw RunError("LAPACK found no weights for the interpolation");
  right.resize(static_cast<std::size_t>(columns) * sides);
}

}  // namespace

// Degree l is a plane wave of wavenumber l + ½ in every direction, so the share of its variance at
// frequencies below k is (2/π) arcsin(k/(l + ½)).
CircleSpectrum::CircleSpectrum(std::span<const double> power) {
  const std::int64_t degrees = std::ssize(power);
  const std::int64_t bins = std::clamp(degrees, fewest_bins, most_bins);
  const double width = static_cast<double>(std::max(degrees, bins)) / static_cast<double>(bins);
  std::vector<double> variances(bins);
  for (std::int64_t l = 0; l < degrees; ++l) {
    const double x = static_cast<double>(l) + 0.5;
    double below = 0;
    for (std::int64_t bin = 0; below < 1 && bin < bins; ++bin) {
      const double edge = width * static_cast<double>(bin + 1) / x;
      const double share = edge < 1 ? std::asin(edge) * 2 / std::numbers::pi : 1;
      variances[bin] += x / (2 * std::numbers::pi) * power[l] * (share - below);
      below = share;
    }
  }
  for (std::int64_t bin = 0; bin < bins; ++bin) {
    frequencies_.push_back(width * (static_cast<double>(bin) + 0.5));
    deviations_.push_back(std::sqrt(variances[bin] + (bin < fewest_bins ? 1e-8 : 0)));
  }
}

// The weights are found at Lobatto's nodes. Those include both ends, where they pick one pixel, and
// so the field is continuous.
Stencil CircleSpectrum::best_stencil(int taps, double spacing) const {
  const int nodes = Stencil::degree_of(taps) + 1;
  std::vector<double> places(nodes);
  for (int i = 0; i < nodes; ++i) places[i] = std::cos(std::numbers::pi * i / (nodes - 1)) / 2;

  std::vector<double> waves;
  std::vector<double> weights;  // at first, the waves at those places
  for (std::size_t bin = 0; bin < frequencies_.size(); ++bin) {
    for (const double phase : {0.0, std::numbers::pi / 2}) {
      const auto wave = [&](double x) {
        return deviations_[bin] * std::sin(frequencies_[bin] * spacing * x + phase);
      };
      for (int tap = 0; tap < taps; ++tap) waves.push_back(wave(node_offset(tap, taps)));
      for (const double place : places) weights.push_back(wave(place));
    }
  }
  solve_least_squares(std::move(waves), taps, weights);

  Stencil stencil{taps, {}};
  std::vector<double> powers;
  for (int i = 0; i < nodes; ++i) {
    for (int n = 0; n < nodes; ++n) powers.push_back(std::pow(places[i], n));
    for (int tap = 0; tap < taps; ++tap) stencil.coefficients.push_back(weights[tap * nodes + i]);
  }
  solve_least_squares(std::move(powers), nodes, stencil.coefficients);
  return stencil;
}

double CircleSpectrum::error(const Stencil& stencil, double spacing, double t) const {
  std::vector<double> weights(stencil.taps);
  for (int tap = 0; tap < stencil.taps; ++tap) weights[tap] = stencil.weight(tap, t);
  double sum = 0;
  for (std::size_t bin = 0; bin < frequencies_.size(); ++bin) {
    std::complex<double> miss = -1;
    for (int tap = 0; tap < stencil.taps; ++tap) {
      const double distance = spacing * (node_offset(tap, stencil.taps) + 0.5 - t);
      miss += weights[tap] * std::polar(1.0, frequencies_[bin] * distance);
    }
    sum += std::norm(deviations_[bin] * miss);
  }
  return std::sqrt(sum);
}

std::vector<double> band_envelope(const Field& field) {
  const std::vector<SpectrumTerm>& terms = field.spectrum.terms();
  std::int64_t lmax = 0;
  for (const SpectrumTerm& term : terms) lmax = std::max(lmax, term.lmax().value_or(0));
  std::vector<double> envelope(lmax + 1);
  for (const Channel map : field.channels()) {
    const double variance = map_variance(field, map);
    for (std::int64_t l = 0; variance > 0 && l <= lmax; ++l) {
      double power = 0;
      for (const SpectrumTerm& term : terms) {
        if (term.is_band()) power += map_power(field, term, map, static_cast<double>(l));
      }
      envelope[l] = std::max(envelope[l], power / variance);
    }
  }
  return envelope;
}

// Eight taps take a third of the time of sixteen, and a grid two or three times as fine.
HiddenGrid band_grid(std::span<const double> envelope) {
  const CircleSpectrum spectrum(envelope);
  const auto trial = [&](int taps, std::int64_t nlon) {
    const double spacing = 2 * std::numbers::pi / static_cast<double>(nlon);
    return HiddenGrid{nlon / 2, nlon / 2 + 1, nlon, spectrum.best_stencil(taps, spacing)};
  };
  const auto misses = [&](int taps, std::int64_t nlon) {
    const HiddenGrid hidden = trial(taps, nlon);
    return std::max(spectrum.error(hidden.stencil, hidden.spacing(), 0.5),
                    spectrum.error(hidden.stencil, hidden.spacing(), 0.35)) > allowed_miss;
  };
  const int taps = misses(8, longest_cheap_ring) ? 16 : 8;
  // Six pixels to the shortest wave are enough for sixteen taps, whatever the spectrum.
  const auto degrees = static_cast<double>(std::max(std::ssize(envelope), fewest_bins));
  const double longest =
      taps == 8 ? longest_cheap_ring : std::min(6.5 * degrees, 2.0 * limits::rings - 2);
  std::vector<std::int64_t> lengths;
  for (std::int64_t nlon = 64; static_cast<double>(nlon) <= longest;
       nlon = quick_ring_length(static_cast<double>(nlon + 1)))
    lengths.push_back(nlon);
  const auto found = std::partition_point(lengths.begin(), lengths.end(),
                                          [&](std::int64_t nlon) { return misses(taps, nlon); });
  if (found == lengths.end()) {
    throw InputError("spectrum", fmt::format("lmax is {}, too high for points; keep it to 45000",
                                             envelope.size() - 1));
  }
  return trial(taps, *found);
}

}  // namespace ringwalk
