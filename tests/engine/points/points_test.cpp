#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "program/verify/exact_check.hpp"
#include "program/verify/sampled_check.hpp"
#include "program/verify/spin_check.hpp"
#include "ringwalk/engine/arrays/map_maker.hpp"
#include "ringwalk/engine/points/placement.hpp"

namespace ringwalk::test {
namespace {

// A spiral from the centre of a cap on the equator to near its edge.
Grid spiral(int count, double radius_km) {
  std::vector<double> latitudes(count);
  std::vector<double> longitudes(count);
  for (int i = 0; i < count; ++i) {
    const double degrees = 0.99 * radius_km / 111.2 * std::pow(1.0 * i / count, 0.75);
    latitudes[i] = degrees * std::sin(2.4 * i);
    longitudes[i] = degrees * std::cos(2.4 * i);
  }
  return Grid::points(latitudes, longitudes)
      .with_region({0, 0, radius_km})
      .with_resolution(radius_km / 64);
}

// (sample, component, point)
std::vector<double> values_at(const Design& design, std::int64_t samples) {
  MapMaker maker(design, Solo(), {.seed = 5});
  std::vector<double> values(samples * design.field().maps_per_step() * maker.pixels());
  maker.fill({{0, samples}}, std::span(values));
  return values;
}

// Of the values' mean square from 1, in standard deviations, if they are independent.
double deviation_of_squares(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  return (std::inner_product(values.begin(), values.end(), values.begin(), 0.0) / count - 1) /
         std::sqrt(2 / count);
}

}  // namespace

TEST_SUITE_BEGIN("points");

TEST_CASE("a placement holds each point once, and its arcs hold each stencil") {
  const HiddenGrid hidden = *Design(Spectrum::matern(1, 9), spiral(1, 500), {}).plans()[0].hidden;
  const auto locate = [&](std::int64_t i) -> HiddenGrid::Position {
    if (i == 7) return {-1, 0};
    return {0.31 * static_cast<double>(i),
            std::fmod(static_cast<double>(hidden.nlon - 9) + 0.1 * static_cast<double>(i),
                      hidden.nlon)};
  };
  const Placement placement(hidden, 200, locate);
  std::vector<int> seen(200);
  for (std::int64_t belt = 0; belt < placement.belts(); ++belt) {
    for (const Spot& spot : placement.belt(belt)) {
      ++seen[spot.point];
      const std::int64_t row = belt * Placement::belt_rings(hidden) + spot.row;
      const std::int64_t column = spot.column;
      CHECK(row == static_cast<std::int64_t>(locate(spot.point).ring));
      CHECK((placement.origin + column + hidden.margin()) % hidden.nlon ==
            static_cast<std::int64_t>(locate(spot.point).column));
      for (int tap = 0; tap < 4; ++tap) {
        CHECK(placement.arcs[row + tap].begin <= column);
        CHECK(placement.arcs[row + tap].end >= column + 4);
      }
    }
  }
  CHECK(std::ranges::count(seen, 1) == 199);
  CHECK(seen[7] == 0);
  // The points straddle longitude 0, and still need only a short arc.
  CHECK(std::ranges::max(placement.arcs, {}, &Range::end).end < 30);
}

TEST_CASE("points have the model's variance where much of it is put back after interpolation") {
  // The range is far below the ring spacing, so the points are independent. An error of 3% in the
  // amplitude of what is put back would be over ten standard deviations.
  const Design design(Spectrum::matern(1, 2e4).with_variance(1), spiral(1500, 1000), {});
  CHECK(std::abs(deviation_of_squares(values_at(design, 1000))) < 5);
  CHECK(check_exactly(design, Solo()).explained());
}

TEST_CASE("with an lmin, the centre of a region is as exact as the rest of it") {
  const auto check = [](const Spectrum& spectrum, double radius_km) {
    const Design design(spectrum, spiral(30, radius_km), {.exact_centre = true});
    INFO(radius_km, " km");
    const ExactCheck exact = check_exactly(design, Solo());
    CHECK(exact.passed());
    CHECK(check_by_sampling(design, {{0, 300}}, exact, Solo()).passed());
  };
  check(Spectrum::matern(1.5, 4e4).with_lmin(1), 1.3);
  check(Spectrum::matern(0.5, 1).with_lmin(2), 3);
  check(Spectrum::matern(1, 60).with_lmin(40), 2);
  check(Spectrum::matern(2.5, 3000).with_lmin(2), 800);
}

TEST_CASE("points that are named later get a notice if they need an exact centre") {
  for (const bool exact : {false, true}) {
    const Grid later = Grid::points().with_region({0, 0, 1.3}).with_resolution(0.02);
    MapMaker maker(Design(Spectrum::matern(1, 4e3).with_lmin(1), later, {.exact_centre = exact}),
                   Solo(), {});
    maker.select_points(std::array{0.0, 0.0005}, std::array{0.0, 0.0});
    CHECK(maker.notices().size() == (exact ? 0 : 1));
  }
}

TEST_CASE("a band keeps its bits when only the rings near the points are summed") {
  const Spectrum sky = Spectrum::polarised({std::vector(200, 1.0), std::vector(200, 0.5)});
  const std::vector<double> latitudes{89.99, 47, 0.01, -20, -90, 70, -55, 10, 33, -80};
  const Design all(sky, Grid::points(latitudes, std::vector(latitudes.size(), 12.0)), {});
  const std::vector<double> together = values_at(all, 1);
  for (std::size_t i = 0; i < 5; ++i) {
    const std::vector<double> alone =
        values_at(Design(sky, Grid::points(std::array{latitudes[i]}, std::array{12.0}), {}), 1);
    for (std::size_t map = 0; map < 3; ++map)
      CHECK(alone[map] == together[map * latitudes.size() + i]);
  }
  const SpinCheck spin = check_spin(all, 1, check_exactly(all, Solo()), Solo());
  CHECK(spin.passed());
  CHECK(spin.error > 0);
}

TEST_CASE("a run on a few points stops soon after its sink asks for that") {
  struct : PixelSink {
    void write(const PixelRun& /*run*/) override {}
    bool keep_going(double /*maps*/) override { return false; }
  } stopper;
  const Design design(Spectrum::matern(1, 9), spiral(3, 500), {});
  const Ensemble many{{0, 10'000}};
  CHECK(make_engine(design, Solo(), {})->run(many, many.maps(), stopper, Delivery::once) <= 32);
}

TEST_CASE("a second default region with the same seed gets a notice, and the first does not") {
  const auto notices = [](double latitude, std::uint64_t seed, std::optional<Region> region = {}) {
    const Grid station = Grid::points(std::array{latitude, latitude + 1}, std::array{0.0, 0.0});
    const Grid grid = region ? station.with_region(*region).with_resolution(50) : station;
    return MapMaker(Design(Spectrum::matern(1, 9), grid, {}), Solo(), {.seed = seed})
        .notices()
        .size();
  };
  CHECK(notices(60, 701) == 0);
  CHECK(notices(60, 701) == 0);
  CHECK(notices(-34, 702) == 0);
  CHECK(notices(-34, 701) == 1);
  CHECK(notices(60, 703, Region{60, 0, 500}) == 0);
  CHECK(notices(-34, 703, Region{-34, 0, 500}) == 0);
}

TEST_SUITE_END();
}  // namespace ringwalk::test
