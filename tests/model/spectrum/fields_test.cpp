#include <doctest/doctest.h>

#include <cmath>
#include <map>
#include <numbers>

#include "program/verify/field_check.hpp"
#include "ringwalk/engine/engine.hpp"
#include "ringwalk/model/covariance.hpp"
#include "ringwalk/plan/axes.hpp"

namespace ringwalk::test {
namespace {

struct RowStore : PixelSink {
  void write(const PixelRun& run) override {
    rows[{run.map, run.ring}].assign(run.values.begin(), run.values.end());
  }
  std::map<std::pair<std::int64_t, std::int64_t>, std::vector<double>> rows;
};

Spectrum flat_sky(Convention convention = Convention::cosmo) {
  std::vector<std::vector<double>> spectra;
  for (const double size : {9.0, 2.0, 1.0, -2.5, 0.6, 0.9}) spectra.emplace_back(4, size);
  return Spectrum::polarised(spectra, convention);
}

Spectrum low_winds() {
  return Spectrum::winds(Spectrum::power_law(1, 3), Spectrum::power_law(4, 2), 0.002);
}

// Six layers of T and E, each field tied to the next two.
Spectrum tied_skies() {
  std::vector<std::vector<double>> banded;
  banded.reserve(78);
  for (int i = 0; i < 78; ++i) banded.emplace_back(i < 33 ? 20 : 0, i < 12 ? 1 : -0.2);
  return Spectrum::cross_polarised(banded, PairOrder::diagonals, "TE");
}

// Each has six layers.
std::vector<Spectrum> layered_spectra() {
  std::vector<std::vector<double>> banded;
  banded.reserve(21);
  for (int i = 0; i < 21; ++i) banded.emplace_back(i < 11 ? 20 : 0, i < 6 ? 1 : -0.4);
  const Spectrum walked = Spectrum::matern(1, 3).with_lmin(2);
  const std::vector<double> amplitudes{1, 0, -2, 3, 4, 5};
  return {walked.with_exponential_layers(2).with_layer_amplitudes(amplitudes),
          walked.with_gaussian_layers(0.7),
          walked.with_gaussian_layers(40),
          Spectrum::cross(banded, PairOrder::diagonals).with_layer_amplitudes(amplitudes),
          tied_skies().with_layer_amplitudes({1, 2, -2, 3, 4, 5}),
          flat_sky().with_gaussian_layers(1),
          low_winds().with_exponential_layers(3)};
}

}  // namespace

TEST_SUITE_BEGIN("fields");

TEST_CASE("any run of maps has the same bits, though it splits layers and components") {
  for (const Spectrum& spectrum : layered_spectra()) {
    for (const bool timed : {false, true}) {
      Options options;
      options.layers = {6};
      if (timed) options.step_hours = 1;
      const Design design(spectrum.with_timescale(3),
                          Grid::from_latitudes(std::array{90.0, 89.9, 20.0, -50.0},
                                               std::array<std::int64_t, 4>{4, 5, 12, 9}),
                          options);
      const Ensemble all = Axes(design).ensemble({3, 5}, {0, timed ? 3 : 1});
      const auto engine = make_engine(design, Solo(), {0, all, {{}, 1, 1 << 24}});
      RowStore whole;
      engine->run(all, all.maps(), whole, Delivery::once);
      for (const std::int64_t length : {1, 5, 7}) {
        RowStore pieces;
        for (std::int64_t first = 0; first < all.size(); first += length)
          engine->run(all, {first, std::min(first + length, all.size())}, pieces, Delivery::once);
        CHECK(pieces.rows == whole.rows);
      }
    }
  }
}

TEST_CASE("verify passes sound factors and maps, and fails a factor that is a little off") {
  for (const Spectrum& spectrum : layered_spectra()) {
    Options options;
    options.layers = {6};
    const Design design(spectrum, Grid::healpix(3), options);
    const Sampling sampling{{0, 300}};
    CHECK(factor_error(design) <= allowed_factor_error);
    CHECK(sample_fields(design, sampling, 48, Solo()).passed());

    RingPlan plan = design.plans()[0];

    auto& layers = (plan.walks.empty() ? plan.bands[0].noise : plan.walks[0].noise).layers;
    if (layers) {
      LayerFactor wrong = *layers;
      (wrong.chain.empty() ? wrong.weights[0] : wrong.chain[2].carry) += 1e-8;
      layers = std::make_shared<LayerFactor>(wrong);
    } else {
      BandFactor wrong = *plan.bands[0].factor;
      wrong.rows[3][0].deviations[7] += 1e-8;
      plan.bands[0].factor = std::make_shared<BandFactor>(wrong);
    }
    CHECK(factor_error({plan.grid, {plan}}) > allowed_factor_error);
    if (!layers) continue;
    layers.reset();
    CHECK(!sample_fields({plan.grid, {plan}}, sampling, 48, Solo()).passed());
  }
}

TEST_CASE("components have the model's covariance") {
  constexpr std::int64_t count = 20000;
  const std::array angles{0.0, std::numbers::pi / 6, 7 * std::numbers::pi / 9};
  for (const Spectrum& spectrum : {flat_sky(), flat_sky(Convention::iau), low_winds()}) {
    const Design design(spectrum, Grid::from_latitudes(std::array{90.0, 60.0, -50.0}, 1), {});
    const Ensemble all = Axes(design).ensemble({0, count});
    RowStore store;
    make_engine(design, Solo(), {0, all})->run(all, all.maps(), store, Delivery::once);
    const Field& field = design.field();
    for (const Channel a : field.channels()) {
      CHECK(model_covariance(field, a, a, angles)[0] == doctest::Approx(map_variance(field, a)));
      for (const Channel b : field.channels()) {
        const std::vector<double> model = model_covariance(field, a, b, angles);
        for (int ring = 0; ring < 3; ++ring) {
          double sum = 0;
          for (std::int64_t map = 0; map < all.size(); map += all.components)
            sum += store.rows[{map + a.component, 0}][0] * store.rows[{map + b.component, ring}][0];
          const double spread = std::sqrt(
              (map_variance(field, a) * map_variance(field, b) + model[ring] * model[ring]) /
              count);
          CHECK(std::abs(sum / count - model[ring]) < 4.5 * spread);
        }
      }
    }
  }
}

TEST_CASE("the spin harmonics of a degree add up to its share of the sphere, despite underflow") {
  constexpr std::int64_t l = 30000;
  for (const int spin : {1, 2}) {
    double sum = 0;
    for (std::int64_t m = 0; m < 380; ++m) {
      SpinHarmonics harmonics(spin, m, l);
      harmonics.evaluate(0.009);
      sum += (m == 0 ? 1 : 2) * (std::pow(harmonics.even[l], 2) + std::pow(harmonics.odd[l], 2));
    }
    CHECK(std::abs(sum * 4 * std::numbers::pi / (2 * l + 1) - 1) < 1e-11);
  }
}

TEST_SUITE_END();

}  // namespace ringwalk::test
