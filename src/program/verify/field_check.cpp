#include "program/verify/field_check.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "program/verify/pixel_probe.hpp"
#include "ringwalk/model/covariance.hpp"
#include "ringwalk/plan/axes.hpp"

namespace ringwalk {
namespace {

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

double layer_error(const Field& field, const auto& part) {
  const SpectrumTerm& term = field.spectrum.terms()[part.terms[0] - 1];
  if (term.across_layers()) return 0;
  const LayerFactor* factor = part.noise.layers.get();
  return correlation_error(
      field.layer_count(),
      [&](std::int64_t i, std::int64_t j) { return layer_covariance(field, term, i, j); },
      [&](std::int64_t i, std::int64_t j) {
        return factor != nullptr && field.layers ? factor->covariance(i, j) : (i == j ? 1.0 : 0.0);
      });
}

// Where all degrees would take more than about a second, it takes some, evenly spread.
double band_factor_error(const Field& field, const BandPart& part) {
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
        const SpectrumTerm& term = field.spectrum.terms()[place - 1];
        sum += term.field_power(i, j, static_cast<double>(l)) *
               (term.across_layers() ? layer_covariance(field, term, i / term.layer_stride(),
                                                        j / term.layer_stride())
                                     : 1);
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

// Components are tied to one another between two pixels of a meridian too. So these are about a
// correlation length apart where the grid has such, and otherwise the same pixel twice.
std::pair<TwoPixels, double> pixels_and_angle(const Design& design, std::int64_t pixel) {
  const std::vector<Ring>& rings = design.grid().rings();
  if (rings.empty() || design.field().components.empty()) return {{pixel, pixel}, 0};
  const Ring& north = rings[(rings.size() - 1) / 2];
  const double wanted =
      2 * std::numbers::pi / static_cast<double>(design.plans().back().lmax() + 1);
  std::pair<TwoPixels, double> best{{north.offset, north.offset}, 0};
  for (const Ring& ring : rings) {
    const double distance = ring.colatitude - north.colatitude;
    if (distance > 0 && ring.longitude(0) == north.longitude(0) &&
        (best.second == 0 || std::abs(distance - wanted) < std::abs(best.second - wanted)))
      best = {{north.offset, ring.offset}, distance};
  }
  return best;
}

}  // namespace

double factor_error(const Design& design) {
  double largest = 0;
  for (const RingPlan& plan : design.plans()) {
    for (const WalkedPart& part : plan.walks)
      largest = std::max(largest, layer_error(plan.field, part));
    for (const BandPart& part : plan.bands) {
      largest = std::max({largest, layer_error(plan.field, part),
                          part.factor ? band_factor_error(plan.field, part) : 0});
    }
  }
  return largest;
}

SampledCheck sample_fields(const Design& design, const Sampling& sampling, std::int64_t pixel,
                           const Ranks& world) {
  // Without its tail, a walk lacks some of the model's variance.
  const RingPlan& plan = design.plans().front();
  if (!plan.walks.empty() && !plan.tail) return judge_squares({}, sampling.samples.size());
  const auto [pixels, angle] = pixels_and_angle(design, pixel);
  const Ensemble ensemble =
      Axes(design).ensemble(sampling.samples, {sampling.step, sampling.step + 1});
  PixelProbe probe({pixels[0], pixels[1]});
  const PixelProbe::Values values = probe.draw(
      *make_engine(design, world, {sampling.seed, ensemble, sampling.sharing}), ensemble);

  const Field& field = design.field();
  const std::vector<Channel> maps = field.channels();
  const std::int64_t n = std::ssize(maps);
  std::vector<double> sums;
  for (std::int64_t a = 0; a < n; ++a) {
    for (std::int64_t b = a; b < std::min(a + 4, n); ++b) {
      const double own = std::sqrt(map_variance(field, maps[a]));
      const double other = std::sqrt(map_variance(field, maps[b]));
      if (own == 0 || other == 0) continue;
      const double correlation =
          model_covariance(field, maps[a], maps[b], std::array{angle})[0] / own / other;
      for (const double sign : {1.0, -1.0}) {
        const double variance = 2 + 2 * sign * correlation;
        if (variance < 1e-5) continue;  // the factors' own error would show
        double& sum = sums.emplace_back(0);
        for (std::int64_t first = 0; first < ensemble.size(); first += n) {
          const double contrast = values(first + a, probe.column(pixels[0])) / own +
                                  sign * values(first + b, probe.column(pixels[1])) / other;
          sum += contrast * contrast / variance;
        }
      }
    }
  }
  return judge_squares(sums, ensemble.samples.size());
}

}  // namespace ringwalk
