#include <doctest/doctest.h>

#include <cmath>
#include <map>
#include <numbers>

#include "program/verify/field_check.hpp"
#include "ringwalk/engine/pipeline/pipeline.hpp"
#include "ringwalk/plan/axes.hpp"
#include "ringwalk/plan/model.hpp"

namespace ringwalk::test {
namespace {

struct RowStore : Sink {
  void write(std::int64_t map, std::int64_t ring, std::span<const double> values) override {
    rows[{map, ring}].assign(values.begin(), values.end());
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
      Pipeline pipeline(design, Solo(), all, {{}, 1, 1 << 24});
      RowStore whole;
      pipeline.run(all, all.maps(), whole);
      for (const std::int64_t length : {1, 5, 7}) {
        RowStore pieces;
        for (std::int64_t first = 0; first < all.size(); first += length)
          pipeline.run(all, {first, std::min(first + length, all.size())}, pieces);
        CHECK(pieces.rows == whole.rows);
      }
    }
  }
}

TEST_CASE("verify passes sound factors and maps, and fails a factor that is a little off") {
  for (const Spectrum& spectrum : layered_spectra()) {
    Options options;
    options.layers = {6};
    Design design(spectrum, Grid::healpix(3), options);
    const Ensemble ensemble = Axes(design).ensemble({0, 300});
    CHECK(check_fields(design).passed());
    CHECK(sample_fields(design, ensemble, Solo(), {}).passed());

    auto& layers = (design.walks.empty() ? design.bands[0].noise : design.walks[0].noise).layers;
    if (layers) {
      LayerFactor wrong = *layers;
      (wrong.chain.empty() ? wrong.weights[0] : wrong.chain[2].carry) += 1e-8;
      layers = std::make_shared<LayerFactor>(wrong);
    } else {
      BandFactor wrong = *design.bands[0].factor;
      wrong.rows[3][0].deviations[7] += 1e-8;
      design.bands[0].factor = std::make_shared<BandFactor>(wrong);
    }
    CHECK(!check_fields(design).passed());
    if (!layers) continue;
    layers.reset();
    CHECK(!sample_fields(design, ensemble, Solo(), {}).passed());
  }
}

TEST_CASE("components have the model's covariance") {
  constexpr std::int64_t count = 20000;
  const std::array angles{0.0, std::numbers::pi / 6, 7 * std::numbers::pi / 9};
  for (const Spectrum& spectrum : {flat_sky(), flat_sky(Convention::iau), low_winds()}) {
    const Design design(spectrum, Grid::from_latitudes(std::array{90.0, 60.0, -50.0}, 1), {});
    const Ensemble all = Axes(design).ensemble({0, count});
    RowStore store;
    Pipeline(design, Solo(), all).run(all, all.maps(), store);
    for (const Channel a : design.channels()) {
      CHECK(model_covariance(design, a, a, angles)[0] == doctest::Approx(map_variance(design, a)));
      for (const Channel b : design.channels()) {
        const std::vector<double> model = model_covariance(design, a, b, angles);
        for (int ring = 0; ring < 3; ++ring) {
          double sum = 0;
          for (std::int64_t map = 0; map < all.size(); map += all.components)
            sum += store.rows[{map + a.component, 0}][0] * store.rows[{map + b.component, ring}][0];
          const double spread = std::sqrt(
              (map_variance(design, a) * map_variance(design, b) + model[ring] * model[ring]) /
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
