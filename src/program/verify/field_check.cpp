#include "program/verify/field_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "ringwalk/model/spectrum/band.hpp"
#include "ringwalk/plan/axes.hpp"
#include "ringwalk/plan/model.hpp"
#include "ringwalk/sources/harmonic/coefficients.hpp"
#include "ringwalk/sources/harmonic/spin_sum.hpp"

namespace ringwalk {
namespace {

// Keeps the first pixel of some rings.
class FirstPixels : public Sink {
 public:
  FirstPixels(std::vector<std::int64_t> rings, std::int64_t maps)
      : values(maps * rings.size()), rings_(std::move(rings)) {}

  void write(std::int64_t map, std::int64_t ring, std::span<const double> pixels) override {
    for (std::size_t i = 0; i < rings_.size(); ++i) {
      if (rings_[i] == ring) values[map * rings_.size() + i] = pixels[0];
    }
  }

  std::vector<double> values;  // (map, ring)

 private:
  std::vector<std::int64_t> rings_;
};

// The largest difference of two (n, n) covariances, as one of correlations.
double correlation_error(std::int64_t n, auto&& model, auto&& drawn) {
  double largest = 0;
  for (std::int64_t i = 0; i < n; ++i) {
    for (std::int64_t j = 0; j <= i; ++j) {
      const double difference = std::abs(drawn(i, j) - model(i, j));
      if (difference == 0) continue;
      const double error = difference / std::sqrt(model(i, i)) / std::sqrt(model(j, j));
      largest = std::max(largest, std::isfinite(error) ? error : 1);
    }
  }
  return largest;
}

double layer_error(const Design& design, const auto& part) {
  const SpectrumTerm& term = design.spectrum.terms()[part.terms[0] - 1];
  if (term.across_layers()) return 0;
  const LayerFactor* factor = part.noise.layers.get();
  return correlation_error(
      design.layer_count(),
      [&](std::int64_t i, std::int64_t j) { return layer_covariance(design, term, i, j); },
      [&](std::int64_t i, std::int64_t j) {
        return factor != nullptr && design.layers ? factor->covariance(i, j) : (i == j ? 1.0 : 0.0);
      });
}

// Where all degrees would take more than about a second, it takes some, evenly spread.
double band_factor_error(const Design& design, const BandPart& part) {
  const auto& rows = part.factor->rows;
  const std::int64_t n = std::ssize(rows);
  double largest = 0;
  for (std::int64_t l = 0; l <= part.lmax(); l += 1 + part.lmax() * n * n * n / 200'000'000) {
    std::vector<double> root(n * n);
    for (std::int64_t i = 0; i < n; ++i) {
      for (const auto& [column, deviations] : rows[i]) root[i * n + column] = deviations[l];
    }
    const auto model = [&](std::int64_t i, std::int64_t j) {
      double sum = 0;
      for (const int place : part.terms) {
        const SpectrumTerm& term = design.spectrum.terms()[place - 1];
        sum += term.field_power(i, j, static_cast<double>(l)) *
               (term.across_layers() ? layer_covariance(design, term, i, j) : 1);
      }
      return sum;
    };
    largest =
        std::max(largest, correlation_error(n, model, [&](std::int64_t i, std::int64_t j) {
                   return 2 * std::inner_product(&root[i * n], &root[i * n] + n, &root[j * n], 0.0);
                 }));
  }
  return largest;
}

// The equator, a middle latitude, and the step nearest a pole that is not summed directly anyway.
std::vector<Step> telling_steps(const std::vector<Step>& steps, double least_sine) {
  const auto far = std::ranges::count_if(
      steps, [&](const Step& step) { return std::sin(step.theta) >= least_sine; });
  std::vector<Step> some;
  for (std::int64_t i = 0; i < std::ssize(steps); ++i) {
    if (i == 0 || i == far / 2 || i == far - 1) some.push_back(steps[i]);
  }
  return some;
}

double spin_error(Design design) {
  const Components& components = design.spectrum.components();
  const std::int64_t lmax = design.lmax();
  SpinSum spin(components, lmax);
  design.steps = telling_steps(design.steps, spin.least_sine());
  std::vector<std::int64_t> rings;
  for (const Step& step : design.steps)
    rings.insert(rings.end(), step.rings.begin(), step.rings.end());

  const Ensemble ensemble = Axes(design).ensemble({0, 1});
  const std::int64_t layer = loudest_map(design).layer;
  const Range maps{layer * ensemble.components, (layer + 1) * ensemble.components};
  FirstPixels errors(rings, ensemble.size());
  Pipeline(design, Solo(), ensemble).run(ensemble, maps, errors);

  AncestorBudget no_budget;
  Coefficients alm(design.seed, design.bands, {0, lmax / lane_count + 1}, lmax + 1, lmax,
                   no_budget);
  std::vector<Frame> fields;
  for (std::int64_t map = maps.begin; map < maps.end; ++map) fields.push_back(ensemble[map]);
  alm.begin(fields);
  Coefficients::Scratch scratch;
  const std::int64_t first = design.spin(0) > 0 ? 0 : 1;
  const auto error = [&](std::int64_t component, std::size_t row) -> double& {
    return errors.values[(maps.begin + component) * rings.size() + row];
  };
  for (std::int64_t m = 0; m <= lmax; ++m) {
    alm.draw(m, m, scratch);
    spin.begin(m);
    for (std::size_t row = 0; row < rings.size(); ++row) {
      if (row % 2 == 0)
        spin.move_to(design.steps[row / 2].on_pole ? 0 : design.steps[row / 2].theta);
      if (rings[row] == no_ring) continue;
      const double turns = design.grid.rings()[rings[row]].longitude(0) / 360;
      const auto wave = std::polar(
          m == 0 ? 1.0 : 2.0, 2 * std::numbers::pi * std::fmod(static_cast<double>(m) * turns, 1));
      for (const std::int64_t component : {first, first + 1}) {
        const Components::Rule rule = components.rule(component);
        const auto g =
            spin.direct(rule, alm.of(rule.even.field, scratch), alm.of(rule.odd.field, scratch));
        error(component, row) -= (g[row % 2] * wave).real();
      }
    }
  }
  double largest = 0;
  for (std::size_t row = 0; row < rings.size(); ++row)
    largest = std::max(std::hypot(error(first, row), error(first + 1, row)), largest);
  return largest == 0 ? 0 : largest / std::sqrt(map_variance(design, {layer, first}));
}

// Two rings whose first pixels share a meridian, about a correlation length apart where possible.
std::vector<std::int64_t> meridian_rings(const Design& design) {
  const std::vector<Ring>& rings = design.grid.rings();
  const std::int64_t north = (std::ssize(rings) - 1) / 2;
  const auto distance = [&](std::int64_t i) {
    return rings[i].colatitude - rings[north].colatitude;
  };
  const double wanted = 2 * std::numbers::pi / static_cast<double>(design.lmax() + 1);
  std::int64_t best = north;
  for (std::int64_t i = 0; i < std::ssize(rings) && !design.components.empty(); ++i) {
    if (distance(i) > 0 && rings[i].longitude(0) == rings[north].longitude(0) &&
        (best == north || std::abs(distance(i) - wanted) < std::abs(distance(best) - wanted)))
      best = i;
  }
  return {north, best};
}

}  // namespace

std::string FieldCheck::describe() const {
  std::string text = fmt::format(
      "The correlations between layers and between fields are within {:.1e}.\n", factor_error);
  if (spin_error) {
    text += fmt::format(
        "Maps with a spin are their a_lm's sum to {:.1e} of their standard deviation.\n",
        *spin_error);
  }
  return text;
}

FieldCheck check_fields(const Design& design) {
  FieldCheck check;
  const auto note = [&](double error) { check.factor_error = std::max(check.factor_error, error); };
  for (const WalkedPart& part : design.walks) note(layer_error(design, part));
  for (const BandPart& part : design.bands) {
    note(layer_error(design, part));
    if (part.factor) note(band_factor_error(design, part));
  }
  if (!design.components.empty() && !design.points) check.spin_error = spin_error(design);
  return check;
}

Design scalar_stand_in(const Design& design) {
  const Channel map = loudest_map(design);
  std::vector<SpectrumTerm> terms = design.spectrum.terms();
  for (SpectrumTerm& term : terms) {
    term.layering = {};
    term.layer_factor.reset();
    if (!term.pairs && design.components.empty()) continue;
    const std::int64_t index = term.across_layers() ? map.layer : map.component;
    const std::optional<double> hours = term.timescale_hours;
    term = band_term({.shape = [term, index](double l) { return term.map_power(index, l); },
                      .lmax = term.lmax()});
    term.timescale_hours = hours;
  }
  Design scalar = design;
  scalar.spectrum = Spectrum(std::move(terms));
  scalar.layers.reset();
  scalar.components.clear();
  scalar.bands = band_parts(scalar.spectrum, scalar.step_hours);
  for (WalkedPart& part : scalar.walks) part.noise.layers.reset();
  return scalar;
}

SampledCheck sample_fields(const Design& design, const Ensemble& ensemble, const Ranks& world,
                           const Sharing& sharing) {
  // Without its tail, a walk lacks some of the model's variance.
  if (!design.walks.empty() && !design.tail) return judge_squares({}, ensemble.samples.size());
  const std::vector<std::int64_t> rings = meridian_rings(design);
  FirstPixels pixels(rings, ensemble.size());
  Pipeline(design, world, ensemble, sharing).run(ensemble, ensemble.maps(), pixels);
  world.sum(pixels.values);

  const std::vector<Channel> maps = design.channels();
  const std::int64_t n = std::ssize(maps);
  const std::array angle{design.grid.rings()[rings[1]].colatitude -
                         design.grid.rings()[rings[0]].colatitude};
  std::vector<double> sums;
  for (std::int64_t a = 0; a < n; ++a) {
    for (std::int64_t b = a; b < std::min(a + 4, n); ++b) {
      const double own = std::sqrt(map_variance(design, maps[a]));
      const double other = std::sqrt(map_variance(design, maps[b]));
      if (own == 0 || other == 0) continue;
      const double correlation = model_covariance(design, maps[a], maps[b], angle)[0] / own / other;
      for (const double sign : {1.0, -1.0}) {
        const double variance = 2 + 2 * sign * correlation;
        if (variance < 1e-5) continue;  // the factors' own error would show
        double& sum = sums.emplace_back(0);
        for (std::int64_t first = 0; first < ensemble.size(); first += n) {
          sum += std::pow(pixels.values[2 * (first + a)] / own +
                              sign * pixels.values[2 * (first + b) + 1] / other,
                          2) /
                 variance;
        }
      }
    }
  }
  return judge_squares(sums, ensemble.samples.size());
}

}  // namespace ringwalk
