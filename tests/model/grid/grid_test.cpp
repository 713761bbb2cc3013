#include "ringwalk/grid.hpp"

#include <doctest/doctest.h>

#include <boost/math/special_functions/legendre.hpp>
#include <cmath>
#include <tuple>

#include "ringwalk/error.hpp"
#include "support/support.hpp"

namespace ringwalk::test {
TEST_SUITE_BEGIN("grid");

TEST_CASE("Gauss-Legendre rings lie on the zeros of the Legendre polynomial") {
  for (const int n : {1, 2, 7, 99, 100, 1999, 2000}) {
    const Grid grid = Grid::gauss_legendre(n, 4);
    double largest = 0;
    for (int i = 0; i < n; i += 1 + n / 50) {
      const long double theta = grid.rings()[i].colatitude;
      const long double z = std::cos(theta);
      const long double miss =
          boost::math::legendre_p(n, z) / (std::sin(theta) * boost::math::legendre_p_prime(n, z));
      largest = std::max(largest, std::abs(static_cast<double>(miss)));
      if (i > 0) CHECK(theta > grid.rings()[i - 1].colatitude);
    }
    INFO(n);
    CHECK(largest < 1e-14);
  }
}

TEST_CASE("the named grids have their published sizes") {
  const Grid era5 = Grid::equiangular(721, 1440, true);
  CHECK(era5.rings()[1].latitude == 89.75);
  CHECK(era5.rings().back().on_pole());
  CHECK(Grid::octahedral(96).pixels() == 40'320);
  CHECK(Grid::octahedral(1280).pixels() == 6'599'680);
  CHECK(Grid::healpix(13).pixels() == 12 * 13 * 13);
  CHECK(Grid::equiangular(65536, 131072).pixels() == std::int64_t{1} << 33);
  CHECK(Grid::from_latitudes(std::vector<double>{40, 40.5, 41, 41.5, 80}, 8).resolution() == 360);
}

TEST_CASE("the walk visits every ring once, from the equator outward") {
  for (const Grid& grid : small_grids()) {
    std::vector<int> visits(grid.rings().size());
    double theta = 2;
    for (const RingPair& pair : ring_pairs_of(grid)) {
      CHECK(pair.theta < std::exchange(theta, pair.theta));
      for (const std::int64_t ring : pair.rings) {
        if (ring == no_ring) continue;
        ++visits[ring];
        CHECK(std::abs(std::sin(grid.rings()[ring].colatitude) - std::sin(pair.theta)) < 1e-13);
      }
    }
    CHECK(visits == std::vector<int>(visits.size(), 1));
  }
  CHECK(ring_pairs_of(Grid::healpix(700)).size() == 1400);
}

TEST_CASE("a pole that rounding has overshot is the pole, and a repeated latitude is named") {
  std::vector<double> in_double{-90};
  std::vector<double> in_float{-90};
  for (int i = 0; i < 1800; ++i) {
    in_double.push_back(-90 + (i + 1) * (-89.8 - -90.0) / 2);
    in_float.push_back(static_cast<float>(in_float.back()) + 0.1F);
  }
  for (std::vector<double> latitudes : {in_double, in_float}) {
    latitudes.back() = 90 + std::abs(latitudes.back() - 90);
    REQUIRE(latitudes.back() > 90);
    const Ring pole = Grid::from_latitudes(latitudes, 4).rings().back();
    CHECK(pole.on_pole());
    CHECK(pole.colatitude == 0);
  }
  CHECK(Grid::from_latitudes(std::vector<double>{std::nextafter(-90.0F, -91.0F)}, 4)
            .rings()[0]
            .on_pole());
  CHECK_THROWS_WITH(Grid::from_latitudes(std::vector<double>{5, 12.5, -3, 12.5}, 4),
                    doctest::Contains("value 2 is 12.5 and value 4 is 12.5"));
}

TEST_CASE("a first longitude of whole pixels rolls the map, and a window is its first columns") {
  const Grid whole = Grid::equiangular(7, 15, true);
  const Spectrum spectrum = Spectrum::sum({Spectrum::matern(1, 6).with_lmin(2).with_variance(1),
                                           Spectrum::power_law(2, 50).with_variance(1)});
  const auto map_on = [&](const Grid& grid) { return make_maps(spectrum, grid, {}, 3, 1)[0]; };
  const std::vector<double> unturned = map_on(whole);
  const std::vector<double> turned = map_on(whole.with_longitudes(-4 * 24));
  const std::vector<double> window = map_on(whole.with_longitudes(-4 * 24, 6));
  REQUIRE(window.size() == 7 * 6);
  for (int ring = 0; ring < 7; ++ring) {
    for (int i = 0; i < 15; ++i)
      CHECK(std::abs(turned[15 * ring + (i + 4) % 15] - unturned[15 * ring + i]) < 1e-12);
    for (int i = 0; i < 6; ++i) CHECK(window[6 * ring + i] == turned[15 * ring + i]);
  }
}

TEST_CASE("impossible grids are refused") {
  CHECK_THROWS_AS(Grid::equiangular(0, 4), InputError);
  CHECK_THROWS_AS(Grid::equiangular(1, 4, true), InputError);
  CHECK_THROWS_AS(Grid::healpix(std::int64_t{1} << 40), InputError);
  CHECK_THROWS_AS(Grid::from_latitudes(std::vector<double>{10, 20, 10}, 4), InputError);
  CHECK_THROWS_AS(Grid::from_latitudes(std::vector<double>{91}, 4), InputError);
  CHECK_THROWS_AS(Grid::gauss_legendre(4, std::vector<std::int64_t>{8, 12}), InputError);
  CHECK_THROWS_AS(Grid::gauss_legendre(2, std::vector<std::int64_t>{8, 0}), InputError);
  CHECK_THROWS_AS(std::ignore = Grid::healpix(2).with_longitudes(10), InputError);
  CHECK_THROWS_AS(std::ignore = Grid::equiangular(2, 4).with_longitudes(0, 5), InputError);
}

TEST_SUITE_END();
}  // namespace ringwalk::test
