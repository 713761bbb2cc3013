#include "ringwalk/plan/design.hpp"

#include <doctest/doctest.h>

#include <array>
#include <cmath>

#include "ringwalk/error.hpp"
#include "ringwalk/plan/band_grid.hpp"
#include "ringwalk/plan/float32.hpp"

namespace ringwalk::test {
namespace {

Grid oslo_and_bergen() { return Grid::points(std::array{59.9, 60.4}, std::array{10.7, 5.3}); }

Options with_means(const std::vector<double>& means) {
  return {.layers = Layers{std::ssize(means)}, .layer_means = means};
}

}  // namespace

TEST_SUITE_BEGIN("plan");

TEST_CASE("rings get one plan, and points one for each kind of part") {
  const Spectrum walked = Spectrum::matern(1, 30);
  const Spectrum banded = Spectrum::gaussian(0.2);
  const Spectrum both = Spectrum::sum({banded, walked});
  const Design rings(both, Grid::healpix(2), {});
  REQUIRE(rings.plans().size() == 1);
  CHECK(!rings.plans()[0].hidden);
  CHECK(rings.plans()[0].walks.size() + rings.plans()[0].bands.size() == 2);

  const Design points(both, oslo_and_bergen(), {});
  REQUIRE(points.plans().size() == 2);
  CHECK(points.plans()[0].hidden->is_cap());
  CHECK(points.plans()[0].bands.empty());
  CHECK(!points.plans()[1].hidden->is_cap());
  CHECK(points.plans()[1].walks.empty());
  CHECK(points.grid().pixels() == 2);
  CHECK(Design(walked, oslo_and_bergen(), {}).plans().size() == 1);
  CHECK(!Design(banded, oslo_and_bergen(), {}).grid().region());
}

TEST_CASE("the default region holds the points, and gives the same plan when it is given") {
  const Design first(Spectrum::matern(1, 30), oslo_and_bergen(), {});
  CHECK(first.has_default_region());
  const Region region = *first.grid().region();
  CHECK(std::abs(region.latitude - 60.18) < 0.05);
  CHECK(std::abs(region.longitude - 8) < 0.1);
  CHECK(region.radius_km == doctest::Approx(1.02 * 304 / 2).epsilon(0.01));  // 304 km apart

  const Design again(Spectrum::matern(1, 30), first.grid(), {});
  CHECK(!again.has_default_region());
  CHECK(again.plans()[0].hidden->intervals == first.plans()[0].hidden->intervals);
  CHECK(again.plans()[0].hidden->nlon == first.plans()[0].hidden->nlon);
  CHECK_THROWS_AS(Design(Spectrum::matern(1, 30), oslo_and_bergen().with_region({60, 8, 100}), {}),
                  InputError);
}

TEST_CASE("a band's stencil gives a wave near the band limit between its nodes") {
  constexpr std::int64_t lmax = 300;
  const HiddenGrid hidden =
      band_grid(band_envelope(Field(Spectrum::table(std::vector(lmax + 1, 1.0)), {})));
  for (const double t : {0.0, 0.2, 0.5, 0.9}) {
    double sum = 0;
    for (int tap = 0; tap < hidden.stencil.taps; ++tap)
      sum += hidden.stencil.weight(tap, t) *
             std::cos(0.9 * lmax * hidden.spacing() * (tap - hidden.margin()));
    CHECK(std::abs(sum - std::cos(0.9 * lmax * hidden.spacing() * t)) < 1e-7);
  }
}

TEST_CASE("the low modes are walked only where their harmonic sum is too coarse") {
  const Spectrum rough = Spectrum::matern(0.5, 3000).with_lmin(2);
  const auto walks_them = [](const Spectrum& spectrum, double radius_km) {
    const Grid grid = Grid::points().with_region({0, 0, radius_km}).with_resolution(radius_km / 64);
    return Design(spectrum, grid, {.exact_centre = true}).plans()[0].walks[0].walks_low_modes;
  };
  CHECK(walks_them(rough, 2));
  CHECK(!walks_them(rough, 500));
  CHECK(!walks_them(Spectrum::matern(3, 10).with_lmin(2), 2));  // too smooth to show it
}

TEST_CASE("by default the centre is mended only for points that would show the error") {
  const auto mended = [](std::vector<double> latitudes) {
    const Grid grid = Grid::points(latitudes, std::vector(latitudes.size(), 0.0));
    return Design(Spectrum::matern(1, 100).with_lmin(2), grid, {}).plans()[0].exact_centre;
  };
  CHECK(mended({-0.0005, 0, 0.0005}));
  CHECK(!mended({0}));
  CHECK(!mended({-0.01, 0, 0.01}));

  // The point at the centre lies on a ring, and the others are six rings away or more.
  const Grid sparse = Grid::points(std::array{-0.0045, 0.0, 0.0045}, std::array{0.0, 0.0, 0.0})
                          .with_resolution(0.08);
  const Spectrum short_range = Spectrum::matern(2.5, 8.5e3).with_lmin(1);
  CHECK(!Design(short_range, sparse, {}).plans()[0].exact_centre);
  CHECK(Design(short_range, sparse, {.exact_centre = true}).plans()[0].walks[0].walks_low_modes);
}

TEST_CASE("an lmin gets a notice where it spoils the variance on the shortest rings") {
  const auto notices = [](const Spectrum& spectrum) {
    return Design(spectrum, Grid::equiangular(128, 256), {}).notices().size();
  };
  CHECK(notices(Spectrum::matern(1.5, 147).with_lmin(1)) == 1);
  CHECK(notices(Spectrum::matern(1.5, 147)) == 0);
  CHECK(notices(Spectrum::matern(1.5, 22).with_lmin(1)) == 0);
}

TEST_CASE("the guard of float32 sees every layer, with its amplitude") {
  const Spectrum unit = Spectrum::matern(1, 18).with_variance(1);
  const Grid grid = Grid::equiangular(16, 32);
  CHECK_THROWS_WITH_AS(check_float32(Design(unit, grid, with_means({0, 1e9}))),
                       doctest::Contains("in layer 1"), InputError);
  const Design faint(unit.with_layer_amplitudes({1, 0.01}), grid, with_means({280, 101325}));
  CHECK(float32_notice(faint).value_or("").find("in layer 1") != std::string::npos);
  CHECK(!float32_notice(Design(unit, grid, with_means({280, 101325}))));

  const Design tapered(unit.with_layer_amplitudes({1, 1e-9, 0}), grid, with_means({1, 1, 1}));
  CHECK_NOTHROW(check_float32(tapered));
  CHECK(float32_notice(tapered));

  const Grid close = Grid::points(std::array{50.0, 50.01}, std::array{10.0, 10.0});
  CHECK(float32_notice(Design(Spectrum::gaussian(0.3).with_variance(1), close, {.mean = 101325})));
}

TEST_CASE("a clip that cuts a component with a spin gets a notice") {
  const Spectrum sky = Spectrum::polarised({{0, 0, 1}, {0, 0, 1}});
  const auto notices = [&](double low, double high) {
    return Field(sky, {.clip = std::array{low, high}}).notices;
  };
  REQUIRE(notices(0, INFINITY).size() == 1);
  CHECK(notices(0, INFINITY)[0].find("cuts 50% of the values of Q and U") != std::string::npos);
  CHECK(notices(-50, 50).empty());
  const Spectrum without_spin = Spectrum::polarised({{0, 0, 1}});
  CHECK(Field(without_spin, {.clip = std::array{0.5, 2.0}}).notices.size() == 1);
  CHECK(Field(without_spin, {.clip = std::array{0.0, 2.0}}).notices.empty());
}

TEST_SUITE_END();
}  // namespace ringwalk::test
