#include <doctest/doctest.h>

#include <cmath>

#include "program/verify/exact_check.hpp"
#include "program/verify/harmonic_moments.hpp"
#include "program/verify/sampled_check.hpp"
#include "program/verify/time_check.hpp"
#include "support/support.hpp"

namespace ringwalk::test {
namespace {

// Two walks, one of them with low modes, and two bands.
Design evolving_mixture(const Grid& grid) {
  const auto part = [](const Spectrum& shape, double hours) {
    return shape.with_variance(1).with_timescale(hours);
  };
  Options options;
  options.step_hours = 2;
  return {Spectrum::sum({part(Spectrum::matern(1, 8), 6), part(Spectrum::gaussian(0.3), 80),
                         part(Spectrum::matern(2, 1).with_lmin(3), 20),
                         part(Spectrum::power_law(2, 40), 0)}),
          grid, options};
}

}  // namespace

TEST_SUITE_BEGIN("verify");

TEST_CASE("the exact check passes the filter, and fails it once spoiled") {
  const Solo alone;
  const Design design(reference_spectrum("paper"), Grid::equiangular(64, 128), {});
  Implied implied(design.plans()[0], alone);
  const ExactCheck sound = check_rings(design.plans()[0], implied, alone);
  CHECK(sound.passed());
  CHECK(sound.advice.find("modes.m_max") != std::string::npos);

  // A_00 of mode 0 on one ring, by a part in 10,000.
  implied.filters[0].panels[0].row(10)[1] *= 1.0001;
  CHECK_FALSE(check_rings(design.plans()[0], implied, alone).passed());
}

TEST_CASE("the exact check passes truncated fields, order 1 and fitted spectra") {
  Options truncated;
  truncated.tail = false;
  const Spectrum order_one = reference_spectrum("order1");
  for (const Design& design :
       {Design(reference_spectrum("matern1"), Grid::healpix(4), truncated),
        Design(order_one, Grid::equiangular(16, 32), {}),
        Design(order_one.with_lmin(2), Grid::equiangular(8, 16), {}),
        Design(Spectrum::matern(0.762, 13.4), Grid::equiangular(7, 21, true), {.m_max = 140}),
        Design(Spectrum::matern(0.5, 3), Grid::octahedral(8), {})}) {
    const ExactCheck check = check_exactly(design, Solo());
    CHECK(check.passed());
    CHECK(check.worst().error > 1e-6);
  }
}

TEST_CASE("the exact check passes a sum of every kind of part on every grid") {
  for (const Grid& grid : small_grids()) {
    const Design design = evolving_mixture(grid);
    const ExactCheck check = check_exactly(design, Solo());
    INFO(grid.pixels(), " pixels");
    CHECK(check.passed());
    CHECK(check.parts.size() == 4);
    CHECK(check.worst().error < 3e-3);  // the tail of the roughest part, on the coarsest grid
  }
}

TEST_CASE("the exact check passes grids of one, two and three rings") {
  std::vector<double> latitudes;
  for (const double latitude : {50.0, -20.0, 5.0}) {
    latitudes.push_back(latitude);
    const Design design(Spectrum::matern(2, 3), Grid::from_latitudes(latitudes, 32), {});
    CHECK(check_exactly(design, Solo()).passed());
  }
}

TEST_CASE("the modes of a band add up to its covariance, and the kernel agrees with them") {
  const Solo alone;
  const RingPlan plan = plan_of(
      Spectrum::power_law(1.5, 700).with_variance(1),
      Grid::from_latitudes(std::vector<double>{90, 89.99, 60, 60.00001, 1, -35, -89}, 9), {});
  const std::vector<double>& power = plan.bands[0].power;
  const std::vector<PixelPair> pairs = probe_pairs(plan.grid);
  FourierSum sum(plan.grid, pairs);
  add_harmonic_modes(plan, power, {0, plan.lmax() + 1}, alone, sum);
  const std::vector<Moments> implied = whole_field(Implied(plan, alone).parts(pairs));
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    CHECK(std::abs(sum.sums[i].covariance - implied[i].covariance) < 1e-11);
    CHECK(std::abs(sum.sums[i].semivariance - implied[i].semivariance) <=
          1e-7 * implied[i].semivariance + 1e-25);
  }
}

TEST_CASE("samples agree with the implied covariance on every grid, and not with one 10% off") {
  const Solo alone;
  const Sampling sampling{{0, 20'000}};
  for (const Grid& grid : small_grids()) {
    INFO(grid.pixels());
    // So short a range puts most of the variance into the tail.
    const Design design(Spectrum::matern(0.5, 12), grid, {});
    ExactCheck exact = check_exactly(design, alone);
    CHECK(check_by_sampling(design, sampling, exact, alone).passed());
    if (grid.kind() != Grid::Kind::healpix) continue;
    exact.parts[0].pairs[3].semivariance *= 0.9;
    CHECK_FALSE(check_by_sampling(design, sampling, exact, alone).passed());
  }
}

TEST_CASE("samples follow each part's timescale, and not one that is wrong by half") {
  const Solo alone;
  const Design rings = evolving_mixture(Grid::octahedral(2));
  CHECK(sampled_lags(rings) == std::vector<std::int64_t>{1, 2, 40});
  const Design points(Spectrum::gaussian(0.3).with_timescale(6),
                      Grid::points(std::array{10.0, -70.0}, std::array{0.0, 150.0}),
                      {.step_hours = 2});
  for (const Design& design : {rings, points}) {
    const Sampling sampling{{5, 1505}, 1'000'000'000, sampled_lags(design)};
    ExactCheck exact = check_exactly(design, alone);
    CHECK(check_by_sampling(design, sampling, exact, alone).passed());
    exact.parts[0].decay = 2.0 / 3;
    CHECK_FALSE(check_by_sampling(design, sampling, exact, alone).passed());
  }
}

TEST_CASE("the check in time passes every timescale, and fails a decay that is slightly off") {
  Options options;
  options.step_hours = 1;
  for (const double hours : {0.0, 0.01, 1.0, 36.0, 1e6, 1e12}) {
    const Design design(Spectrum::gaussian(1).with_timescale(hours), Grid::equiangular(2, 4),
                        options);
    INFO(hours);
    CHECK(check_time(design, hours > 1 ? 999'999'999 : 0).passed());
    RingPlan wrong = design.plans()[0];
    wrong.bands[0].noise.decay = (1 + 1e-10) / hours;
    CHECK(check_time({design.grid(), {wrong}}, 0).passed() == (hours < 1));
  }
}

TEST_SUITE_END();
}  // namespace ringwalk::test
